//! A store of tiles with a memory cap, which makes no tile twice at once.
//!
//! A thread waits only for a tile that another running thread is making, and a tile needs only
//! tiles of earlier stages. So no wait can be circular, whatever the number of threads.

use std::{
    any::Any,
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError},
};

use super::{Cancel, Cancelled};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    Level(u32),
    Routes,
    Network,
}

impl Stage {
    /// Each level's tiles are half as wide as the last's, so they are left behind twice as soon.
    fn fineness(self) -> u32 {
        match self {
            Self::Level(level) => level,
            Self::Routes | Self::Network => 0,
        }
    }
}

pub(super) type Key = (Stage, [i64; 2]);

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
    last_used: u64,
}

#[derive(Debug, Default)]
struct Index {
    entries: HashMap<Key, Entry>,
    bytes: usize,
    clock: u64,
}

#[derive(Debug)]
pub(super) struct Cache {
    index: Mutex<Index>,
    cap_bytes: usize,
}

/// A panic while making a tile leaves its slot empty, which is a sound state.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    pub(super) fn new(cap_bytes: usize) -> Self {
        Self { index: Mutex::default(), cap_bytes }
    }

    pub(super) fn bytes(&self) -> usize {
        lock(&self.index).bytes
    }

    /// Hands each tile to `visit` with its place in `keys`, in that order.
    pub(super) fn visit<T: Cached>(
        &self,
        keys: &[Key],
        cancel: &Cancel,
        make: impl Fn([i64; 2]) -> Result<T, Cancelled>,
        mut visit: impl FnMut(usize, &T),
    ) -> Result<(), Cancelled> {
        const BATCH: usize = 32;
        for (batch, keys) in keys.chunks(BATCH).enumerate() {
            // Tiles that another thread is making are passed over at first, so both have work.
            let ready: Vec<_> =
                keys.iter().map(|&key| self.get(key, false, cancel, &make)).collect::<Result<_, _>>()?;
            for (index, (&key, tile)) in keys.iter().zip(ready).enumerate() {
                let tile = if tile.is_some() { tile } else { self.get(key, true, cancel, &make)? };
                visit(batch * BATCH + index, &tile.expect("a stage holds one type of tile"));
            }
        }
        Ok(())
    }

    fn get<T: Cached>(
        &self,
        key: Key,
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

impl Index {
    fn touch(&mut self, key: Key) -> Arc<Slot> {
        self.clock += 1;
        let entry = self.entries.entry(key).or_default();
        entry.last_used = self.clock;
        entry.slot.clone()
    }

    fn admit(&mut self, key: Key, bytes: usize, cap_bytes: usize) {
        self.touch(key);
        self.entries.entry(key).or_default().bytes = bytes;
        self.bytes += bytes;
        while self.bytes > cap_bytes {
            // A slot that someone holds is being made or read. Slots left empty by a cancel go too.
            let idle = self.entries.iter().filter(|(_, entry)| Arc::strong_count(&entry.slot) == 1);
            let staleness =
                |(stage, _): &Key, entry: &Entry| (self.clock - entry.last_used) << stage.fineness();
            let Some((&stalest, _)) = idle.max_by_key(|(key, entry)| staleness(key, entry)) else { break };
            self.bytes -= self.entries.remove(&stalest).map_or(0, |entry| entry.bytes);
        }
    }
}
