use std::sync::atomic::{AtomicUsize, Ordering};

use super::{
    cache::{CacheStage, Cached, TileCache},
    cancel::{Cancel, Cancelled},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Tier(u32);

impl CacheStage for Tier {
    fn age_shift(self) -> u32 {
        self.0
    }
}

struct Block(i64);

impl Cached for Block {
    fn bytes(&self) -> usize {
        100
    }
}

#[test]
fn the_cache_makes_each_tile_once_however_many_threads_ask() {
    let (cache, made) = (TileCache::new(usize::MAX), AtomicUsize::new(0));
    let keys: Vec<_> = (0..50).map(|i| (Tier(0), [i, 0])).collect();
    let make = |[i, _]: [i64; 2]| {
        made.fetch_add(1, Ordering::Relaxed);
        std::thread::yield_now();
        Ok(Block(i))
    };
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                cache
                    .visit(&keys, &Cancel::new(), make, |index, block| assert_eq!(block.0, index as i64))
                    .unwrap()
            });
        }
    });
    assert_eq!(made.into_inner(), 50);
}

#[test]
fn a_full_cache_drops_a_fine_tile_before_an_older_coarse_one() {
    let (cache, made) = (TileCache::new(300), AtomicUsize::new(0));
    let make = |[i, _]: [i64; 2]| {
        made.fetch_add(1, Ordering::Relaxed);
        Ok(Block(i))
    };
    let is_made = |tier, i| {
        cache.visit(&[(Tier(tier), [i, 0])], &Cancel::new(), make, |_, _| ()).unwrap();
        made.swap(0, Ordering::Relaxed) == 1
    };
    assert!(is_made(0, 0) && (0..10).all(|i| is_made(7, i)));
    assert!(!is_made(0, 0) && !is_made(7, 9) && is_made(7, 0));
    // In the end it goes too.
    assert!((10..1000).all(|i| is_made(7, i)) && is_made(0, 0));
}

#[test]
fn a_cancelled_or_failed_tile_is_made_by_the_next_request() {
    let (cache, keys, cancel) = (TileCache::new(1000), [(Tier(0), [7, 0])], Cancel::new());
    let fetch = |cancel: &Cancel, make: fn([i64; 2]) -> Result<Block, Cancelled>| {
        let mut found = 0;
        cache.visit(&keys, cancel, make, |_, block| found = block.0).map(|()| found)
    };
    cancel.cancel();
    assert_eq!(fetch(&cancel, |_| Ok(Block(1))), Err(Cancelled));
    assert!(
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| fetch(&Cancel::new(), |_| panic!(
            "on purpose"
        ))))
        .is_err()
    );
    assert_eq!(fetch(&Cancel::new(), |[i, _]| Ok(Block(i))), Ok(7));
}
