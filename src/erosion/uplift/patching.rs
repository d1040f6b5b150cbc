//! Makes patches on demand, and lays them over the tiers that they belong to.

use std::{hash::Hasher, sync::Arc};

use glam::Vec2;

use super::{
    digest::{Digest, hasher},
    field::Field,
    landforms,
    layout::TRIBUTARY_OVERHANG,
    patches::{Patch, Placed, SourceOfLand, Visit},
    pyramid::{Pyramid, Stage, Wanted},
    reach::Reach,
};
use crate::erosion::{
    cache::Cached,
    cancel::{Cancel, Cancelled},
    window::Window,
};

/// A reach that ends in a window begins at most this many cells outside it.
const REACH_CELLS: usize = 4;

impl Cached for Arc<Patch> {
    fn bytes(&self) -> usize {
        Patch::bytes(self)
    }
}

/// A tier with the first `count` of the plan's regions in it.
struct Underlay<'a> {
    pyramid: &'a Pyramid,
    tier: u32,
    count: usize,
    cancel: &'a Cancel,
}

impl SourceOfLand for Underlay<'_> {
    fn gather(&self, window: Window, visit: Visit) -> Result<Field, Cancelled> {
        self.pyramid.gather_patched((self.tier, self.count), window, Wanted::All, self.cancel, visit)
    }

    fn runoff(&self, window: Window) -> Result<Vec<f32>, Cancelled> {
        let locale = self.pyramid.locale_of(self.tier, window, self.cancel)?;
        Ok((0..window.len()).map(|cell| landforms::runoff(&locale, cell)).collect())
    }
}

impl Pyramid {
    /// As [`Self::gather`], with the patches of the plan's first `count` regions.
    pub(super) fn gather_patched(
        &self,
        (tier, count): (u32, usize),
        window: Window,
        wanted: Wanted,
        cancel: &Cancel,
        visit: Visit,
    ) -> Result<Field, Cancelled> {
        let near = window.padded(
            REACH_CELLS + if let Wanted::Inherited { within_cells } = wanted { within_cells } else { 0 },
        );
        let patches = self.patches((tier, count), near.padded(REACH_CELLS), cancel)?;
        if patches.is_empty() {
            return self.gather_tiles(tier, window, wanted, cancel, visit);
        }
        // Passes on the reaches that none of the `later` patches replaces.
        let mut kept = Vec::new();
        let mut sift = |later: &[Placed], corner: [i64; 2], reaches: &[Reach]| {
            let low = Vec2::from([0, 1].map(|axis| (near.corner[axis] - corner[axis]) as f32));
            let high = low + Vec2::from(near.size.map(|cells| cells as f32));
            let is_near =
                |reach: &&Reach| (reach.ends[0].place.cmpge(low) & reach.ends[0].place.cmple(high)).all();
            kept.clear();
            kept.extend(
                reaches
                    .iter()
                    .filter(is_near)
                    .filter(|reach| !later.iter().any(|patch| patch.replaces(corner, reach))),
            );
            visit(corner, &kept);
        };
        let mut field = self.gather_tiles(tier, window, wanted, cancel, &mut |corner, reaches| {
            sift(&patches, corner, reaches)
        })?;
        for (index, patch) in patches.iter().enumerate() {
            patch.draw(&mut field);
            patch.visit_reaches(near, &mut |corner, reaches| sift(&patches[index + 1..], corner, reaches));
        }
        Ok(field)
    }

    /// The regions of a tier that may touch a window, in order, each with the shift of a copy that does.
    fn regions_near(&self, (tier, count): (u32, usize), window: Window) -> Vec<(usize, [i64; 2])> {
        let (regions, mut found) = (&self.plan.regions[..count], Vec::new());
        for (index, region) in regions.iter().enumerate().filter(|(_, region)| region.tier == tier) {
            let [across, down] = [0, 1].map(|axis| {
                let least = window.corner[axis] - region.window.span(axis).end + 1;
                let most = window.span(axis).end - 1 - region.window.corner[axis];
                match self.parameters.layout.period_cells(tier, axis) {
                    Some(period) => (-(-least).div_euclid(period)..=most.div_euclid(period), period),
                    None => (least.max(0)..=most.min(0), 0),
                }
            });
            found.extend(
                down.0.flat_map(|j| across.0.clone().map(move |i| (index, [i * across.1, j * down.1]))),
            );
        }
        found
    }

    fn patches(
        &self,
        (tier, count): (u32, usize),
        window: Window,
        cancel: &Cancel,
    ) -> Result<Vec<Placed>, Cancelled> {
        let placed = |(index, shift): (usize, [i64; 2])| {
            Ok(Placed { patch: self.patch(index, cancel)?, shift, window: self.plan.regions[index].window })
        };
        self.regions_near((tier, count), window).into_iter().map(placed).collect()
    }

    /// Hashes the digests of a tier's tiles and patches in a window.
    pub(super) fn add_digests(
        &self,
        tier: u32,
        window: Window,
        hasher: &mut impl Hasher,
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        let holder = self.holder(tier);
        if tier > 0 {
            let tiles = self.parameters.layout.tiles(tier, window);
            holder
                .tile_digests(tier, &tiles, cancel)?
                .into_iter()
                .for_each(|digest| hasher.write_u64(digest.0));
        }
        for (index, _) in holder.regions_near((tier, self.plan.regions.len()), window) {
            hasher.write_u64(holder.patch_digest(index, cancel)?.0);
        }
        Ok(())
    }

    /// The regions that lie under one: only an imported raster's can, and it comes first in its tier.
    fn underlay<'a>(&'a self, index: usize, cancel: &'a Cancel) -> Underlay<'a> {
        let (regions, tier) = (&self.plan.regions, self.plan.regions[index].tier);
        let first = regions.partition_point(|region| region.tier < tier);
        Underlay {
            pyramid: self,
            tier,
            count: first + usize::from(index > first && regions[first].lines.is_empty()),
            cancel,
        }
    }

    fn patch(&self, index: usize, cancel: &Cancel) -> Result<Arc<Patch>, Cancelled> {
        let make = |_| {
            let region = &self.plan.regions[index];
            Patch::new(&self.parameters, &self.plan, region, &self.underlay(index, cancel)).map(Arc::new)
        };
        self.store.patches.one((Stage::Patch(self.patch_digest(index, cancel)?), [0; 2]), cancel, make)
    }

    /// Of a region's strokes and of the land under them.
    fn patch_digest(&self, index: usize, cancel: &Cancel) -> Result<Digest, Cancelled> {
        let make = |_| {
            let (region, mut hasher) = (&self.plan.regions[index], hasher());
            hasher.write_u64(region.digest);
            let windows = self.plan.windows_read(region, self.parameters.imported.as_ref());
            let tiles_of = |window: Window| {
                self.parameters.layout.tiles(region.tier, window.padded(TRIBUTARY_OVERHANG + 1))
            };
            let mut tiles: Vec<_> =
                windows.into_iter().filter(|_| region.tier > 0).flat_map(tiles_of).collect();
            tiles.sort_unstable();
            tiles.dedup();
            self.tile_digests(region.tier, &tiles, cancel)?
                .into_iter()
                .for_each(|digest| hasher.write_u64(digest.0));
            let under = self
                .underlay(index, cancel)
                .count
                .checked_sub(1)
                .filter(|&under| self.plan.regions[under].tier == region.tier);
            if let Some(under) = under {
                hasher.write_u64(self.patch_digest(under, cancel)?.0);
            }
            Ok(Digest(hasher.finish()))
        };
        self.digests.one((Stage::Patch(Digest::default()), [index as i64, 0]), cancel, make)
    }
}
