//! Working on a stream of blocks with every core, and in bounded memory.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::codecs::CodecError;

/// Passes each item that `read` gives through `work` to `write`, holding one for each thread at a time.
///
/// What is written, and which error ends it, are as if the items went through one by one.
pub fn map_in_order<Item: Send, Done: Send>(
    mut read: impl FnMut() -> Result<Option<Item>, CodecError>,
    work: impl Fn(Item) -> Result<Done, CodecError> + Sync,
    mut write: impl FnMut(Done) -> Result<(), CodecError>,
) -> Result<(), CodecError> {
    let mut failed = false;
    let until_failure = std::iter::from_fn(|| {
        let item = if failed { None } else { read().transpose() }?;
        failed = item.is_err();
        Some(item)
    });
    let mut items = until_failure.fuse().peekable();
    let Some(first) = items.next() else { return Ok(()) };
    // One item is not worth starting threads for, and a system that refuses them is no reason to fail.
    let pool = items.peek().and_then(|_| ThreadPoolBuilder::new().build().ok());
    let mut items = std::iter::once(first).chain(items);
    let Some(pool) = pool else { return items.try_for_each(|item| write(work(item?)?)) };
    loop {
        let batch: Vec<_> = items.by_ref().take(pool.current_num_threads()).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let results: Vec<_> = pool.install(|| batch.into_par_iter().map(|item| work(item?)).collect());
        results.into_iter().try_for_each(|done| write(done?))?;
    }
}
