//! A least-recently-used (LRU) cache of tiles with a memory cap, shared between threads.
//!
//! Each tile is made by one thread while any others that need it wait. A tile may need only tiles of
//! earlier stages, so no wait can be circular, whatever the number of threads.

use std::{
    any::Any,
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError},
};

use super::cancel::{Cancel, Cancelled};

/// Names the stages of an erosion model. All tiles of one stage have the same type.
pub(super) trait CacheStage: Copy + Eq + Hash {
    /// The age of this stage's tiles counts `2^age_shift` times over when one is chosen for eviction.
    fn age_shift(self) -> u32;
}

/// A stage, and a tile's column and row.
pub(super) type Key<S> = (S, [i64; 2]);

/// A tile that knows its size in memory.
pub(super) trait Cached: Any + Send + Sync {
    fn bytes(&self) -> usize;
}

/// Locked for as long as its tile is being made.
type Slot = Mutex<Option<Arc<dyn Any + Send + Sync>>>;

#[derive(Debug, Default)]
struct Entry {
    slot: Arc<Slot>,
    /// 0 until it is made.
    bytes: usize,
    /// The index's clock at the last use.
    last_used: u64,
}

#[derive(Debug)]
struct Index<S> {
    entries: HashMap<Key<S>, Entry>,
    bytes: usize,
    /// Counts uses of the cache.
    clock: u64,
}

#[derive(Debug)]
pub(super) struct TileCache<S> {
    index: Mutex<Index<S>>,
    cap_bytes: usize,
}

/// A panic while making a tile leaves its slot empty, which is a sound state.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<S: CacheStage> TileCache<S> {
    pub(super) fn new(cap_bytes: usize) -> Self {
        Self { index: Mutex::new(Index { entries: HashMap::new(), bytes: 0, clock: 0 }), cap_bytes }
    }

    pub(super) fn bytes(&self) -> usize {
        lock(&self.index).bytes
    }

    /// Calls `visit` with each key's index and tile, in order. `make` builds the tiles that are missing.
    pub(super) fn visit<T: Cached>(
        &self,
        keys: &[Key<S>],
        cancel: &Cancel,
        make: impl Fn([i64; 2]) -> Result<T, Cancelled>,
        mut visit: impl FnMut(usize, &T),
    ) -> Result<(), Cancelled> {
        /// Tiles held at once, which cannot be freed until they have been visited.
        const BATCH: usize = 32;
        for (batch, keys) in keys.chunks(BATCH).enumerate() {
            // Tiles that another thread is making are skipped at first, so that both threads have work.
            let ready: Vec<_> =
                keys.iter().map(|&key| self.get(key, false, cancel, &make)).collect::<Result<_, _>>()?;
            for (index, (&key, tile)) in keys.iter().zip(ready).enumerate() {
                let tile = if tile.is_some() { tile } else { self.get(key, true, cancel, &make)? };
                visit(batch * BATCH + index, &tile.expect("a stage holds one type of tile"));
            }
        }
        Ok(())
    }

    /// A copy of one tile.
    pub(super) fn one<T: Cached + Clone>(
        &self,
        key: Key<S>,
        cancel: &Cancel,
        make: impl Fn([i64; 2]) -> Result<T, Cancelled>,
    ) -> Result<T, Cancelled> {
        Ok(T::clone(&self.get(key, true, cancel, make)?.expect("a stage holds one type of tile")))
    }

    /// None if another thread is making the tile and `wait` is false.
    fn get<T: Cached>(
        &self,
        key: Key<S>,
        wait: bool,
        cancel: &Cancel,
        make: impl Fn([i64; 2]) -> Result<T, Cancelled>,
    ) -> Result<Option<Arc<T>>, Cancelled> {
        let slot = lock(&self.index).touch(key);
        let mut content = match slot.try_lock() {
            Ok(content) => content,
            Err(TryLockError::WouldBlock) if !wait => return Ok(None),
            Err(TryLockError::WouldBlock) => lock(&slot),
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
        };
        if content.is_none() {
            cancel.check()?;
            let tile = make(key.1)?;
            lock(&self.index).admit(key, tile.bytes(), self.cap_bytes);
            *content = Some(Arc::new(tile));
        }
        Ok(content.clone().and_then(|tile| tile.downcast().ok()))
    }
}

impl<S: CacheStage> Index<S> {
    fn touch(&mut self, key: Key<S>) -> Arc<Slot> {
        self.clock += 1;
        let entry = self.entries.entry(key).or_default();
        entry.last_used = self.clock;
        entry.slot.clone()
    }

    /// Records a new tile's size, then evicts tiles until the cache is within its cap.
    fn admit(&mut self, key: Key<S>, bytes: usize, cap_bytes: usize) {
        self.touch(key);
        self.entries.entry(key).or_default().bytes = bytes;
        self.bytes += bytes;
        while self.bytes > cap_bytes {
            // A slot that someone holds is being made or read. Slots left empty by a cancel go too.
            let idle = self.entries.iter().filter(|(_, entry)| Arc::strong_count(&entry.slot) == 1);
            let staleness =
                |(stage, _): &Key<S>, entry: &Entry| (self.clock - entry.last_used) << stage.age_shift();
            let Some((&stalest, _)) = idle.max_by_key(|(key, entry)| staleness(key, entry)) else { break };
            self.bytes -= self.entries.remove(&stalest).map_or(0, |entry| entry.bytes);
        }
    }
}
