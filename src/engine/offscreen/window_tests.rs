//! The window's frames against screenshots. No setting on this path depends on the adapter.

use bevy::prelude::*;

use super::{
    fixture::{Picture, SIZE, UNMETERED, above, classic, coast, mark_holes, shot, with_offscreen},
    renderer::Offscreen,
    shot::Shot,
};
use crate::{
    engine::{
        quality::Quality,
        render::atlas_size,
        temporal::{CONVERGED_FRAMES, Temporal},
    },
    world::View,
};

fn screenshot(offscreen: &mut Offscreen, shot: Shot) -> Picture {
    Picture(offscreen.render(&Shot { has_window_detail: true, ..shot }, |_| Ok(())).unwrap())
}

/// A screenshot just before them leaves the first without a history.
fn frames(
    offscreen: &mut Offscreen,
    temporal: Temporal,
    shots: impl IntoIterator<Item = Shot>,
) -> Vec<Picture> {
    let mut window = offscreen.window(SIZE);
    window.temporal = temporal;
    let frame = |shot| {
        offscreen.draw_frame(&window, &shot).unwrap();
        Picture(
            window.target.read(offscreen.app.world().resource(), offscreen.app.world().resource()).unwrap(),
        )
    };
    shots.into_iter().map(frame).collect()
}

#[test]
fn a_still_view_converges_to_the_screenshot_and_is_then_kept() {
    let (terrain, shot) = coast(&[UNMETERED]);
    for quality in Quality::ALL {
        let shot = Shot { quality, ..shot };
        let (wanted, drawn) = with_offscreen(&terrain, move |offscreen| {
            (screenshot(offscreen, shot), frames(offscreen, default(), [shot; CONVERGED_FRAMES as usize + 3]))
        });
        let [first, .., before_last, last] = &drawn[..] else { unreachable!() };
        let [at_first, at_last] = [first, last].map(|frame| frame.difference(&wanted));
        // Most of what is left is the screenshot's own noise.
        assert!(at_last < 1.7 && at_last < 0.5 * at_first, "{quality}: from {at_first} to {at_last}");
        assert_eq!(last.difference(before_last), 0.0, "{quality}");
    }
}

#[test]
fn a_window_that_turns_to_the_shade_adapts_to_the_screenshots_exposure() {
    let (terrain, sunward) = coast(&[]);
    let sunward = Shot { quality: Quality::Low, ..sunward };
    let down = Shot { view: View { pitch: -80.0, ..sunward.view }, ..sunward };
    let (wanted, drawn) = with_offscreen(&terrain, move |offscreen| {
        let shots = [sunward].into_iter().chain([down; CONVERGED_FRAMES as usize + 3]);
        (screenshot(offscreen, down), frames(offscreen, default(), shots))
    });
    let last = drawn.last().unwrap();
    assert!(last.mean(0..SIZE[1]).abs_diff_eq(wanted.mean(0..SIZE[1]), 1.0));
    assert_eq!(last.difference(&drawn[drawn.len() - 2]), 0.0);
}

#[test]
fn a_view_at_half_the_scale_converges_too() {
    let (terrain, shot) = coast(&[UNMETERED]);
    let (wanted, drawn) = with_offscreen(&terrain, move |offscreen| {
        (
            screenshot(offscreen, shot),
            frames(offscreen, Temporal { scale: Some(0.5), ..default() }, [shot; 24]),
        )
    });
    let [at_first, at_last] = [0, 23].map(|frame| drawn[frame].difference(&wanted));
    assert!(at_last < 3.5 && at_last < 0.65 * at_first, "from {at_first} to {at_last}");
}

/// In each frame it moves sideways and turns by this much, while waves, leaves and clouds move.
fn flight(start: Shot, frames: u32, [metres, degrees]: [f64; 2]) -> Vec<Shot> {
    let View { x, yaw, .. } = start.view;
    let view = |frame: f64| View {
        x: x + frame * metres,
        yaw: yaw + frame * degrees,
        moment: frame / 60.0,
        ..start.view
    };
    (0..frames).map(|frame| Shot { view: view(frame.into()), ..start }).collect()
}

/// A frame with no history.
fn lone_frame(offscreen: &mut Offscreen, shot: Shot) -> Picture {
    screenshot(offscreen, shot);
    frames(offscreen, default(), [shot]).remove(0)
}

#[test]
fn a_moving_view_stays_near_its_screenshot() {
    let (terrain, start) = coast(&[UNMETERED]);
    let shots = flight(start, 12, [0.7, 0.25]);
    let [lone, wanted, flown] = with_offscreen(&terrain, move |offscreen| {
        [
            lone_frame(offscreen, shots[11]),
            screenshot(offscreen, shots[11]),
            frames(offscreen, default(), shots).remove(11),
        ]
    });
    let [lone, flown] = [lone, flown].map(|frame| frame.difference(&wanted));
    assert!(flown < 0.75 * lone, "{flown} against {lone}");
}

#[test]
fn a_view_that_creeps_along_does_not_shimmer() {
    let (terrain, start) = coast(&[UNMETERED]);
    let shots = flight(start, 16, [0.01, 0.005]);
    let (lone, flown) = with_offscreen(&terrain, move |offscreen| {
        let lone = [shots[14], shots[15]].map(|shot| lone_frame(offscreen, shot));
        (lone, frames(offscreen, default(), shots))
    });
    let [lone, flown] = [lone[0].difference(&lone[1]), flown[14].difference(&flown[15])];
    assert!(flown < 0.2 * lone, "{flown} against {lone}");
}

#[test]
fn a_skyline_that_sweeps_past_leaves_no_ghost() {
    let (terrain, start) = coast(&[UNMETERED]);
    let mut shots = flight(Shot { quality: Quality::Low, ..start }, 10, [12.0, 0.25]);
    shots.iter_mut().zip(0..).for_each(|(shot, frame)| shot.view.y += 6.0 * f64::from(frame));
    let (first, wanted, flown) = with_offscreen(&terrain, move |offscreen| {
        mark_holes(offscreen);
        (
            screenshot(offscreen, shots[0]),
            screenshot(offscreen, shots[9]),
            frames(offscreen, default(), shots).remove(9),
        )
    });
    // The background has no green, and the land has little magenta.
    let magenta = |picture: &Picture, x, y| picture.at(x, y).x.min(picture.at(x, y).z) - picture.at(x, y).y;
    let misplaced = |picture: &Picture| {
        let is_misplaced = |&(x, y): &(u32, u32)| {
            let mut around = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| (x, y)));
            let off_by = |(i, j)| magenta(picture, x, y) - magenta(&wanted, i, j);
            around.clone().all(|at| off_by(at) > 20.0) || around.all(|at| off_by(at) < -20.0)
        };
        (1..SIZE[0] - 1).flat_map(|x| (1..SIZE[1] - 1).map(move |y| (x, y))).filter(is_misplaced).count()
    };
    assert!(misplaced(&first) > 300 && misplaced(&flown) < 10, "{} {}", misplaced(&first), misplaced(&flown));
}

#[test]
fn nothing_is_drawn_behind_a_panel_and_the_rest_stays_in_place() {
    let (terrain, shot) = coast(&[UNMETERED]);
    let (shot, part) = (Shot { quality: Quality::Low, ..shot }, URect::new(50, 0, SIZE[0], 80));
    let (wanted, drawn) = with_offscreen(&terrain, move |offscreen| {
        (
            screenshot(offscreen, shot),
            frames(offscreen, Temporal { uncovered: Some(part), ..default() }, [shot; 16]).remove(15),
        )
    });
    let pixels = (0..SIZE[0]).flat_map(|x| (0..SIZE[1]).map(move |y| (x, y)));
    let (inside, behind): (Vec<_>, Vec<_>) = pixels.partition(|&(x, y)| x >= part.min.x && y < part.max.y);
    assert!(behind.iter().all(|&(x, y)| drawn.at(x, y) == drawn.at(0, 0)));
    let error = inside
        .iter()
        .map(|&(x, y)| (drawn.at(x, y) - wanted.at(x, y)).abs().element_sum() / 3.0)
        .sum::<f32>()
        / inside.len() as f32;
    assert!(error < 1.7, "{error}");
}

#[test]
fn chunks_come_through_the_growing_and_the_shrinking_of_the_atlas() {
    let terrain = classic(&[("sky.time", "17")]);
    let low = shot(above(&terrain, [300.0, 0.0], 40.0, -10.0));
    let [before, grown, after] = with_offscreen(&terrain, move |offscreen| {
        [low, Shot { quality: Quality::High, has_window_detail: true, ..low }, low]
            .map(|shot| (Picture(offscreen.render(&shot, |_| Ok(())).unwrap()), atlas_size(&offscreen.app).y))
    });
    assert!(before.1 < grown.1 && after.1 < grown.1, "{} {} {}", before.1, grown.1, after.1);
    assert!(before.0.difference(&after.0) < 0.05, "{}", before.0.difference(&after.0));
}
