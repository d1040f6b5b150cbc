//! Renaming that waits briefly for other programs. Windows renames no file that one of them has open,
//! and virus scanners, indexers and sync tools open every new file for a moment.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempPath;

/// Together one second, which is short because the explorer saves on its main thread.
const RETRIES: u32 = 20;
const PAUSE: Duration = Duration::from_millis(50);

/// Windows' codes for access denied, a sharing violation, a lock violation and a mapped file. The first
/// is what it says of a rename onto an open file.
const WINDOWS_IN_USE_CODES: [i32; 4] = [5, 32, 33, 1224];

/// What to do when the name is already taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Replace,
}

/// The type of [`rename`], so that tests can watch or fail each step of a set's renaming.
pub(super) type Rename<'a> = &'a dyn Fn(&Path, &Path, Existing) -> io::Result<()>;

pub(super) fn rename(from: &Path, to: &Path, existing: Existing) -> io::Result<()> {
    retry_while_in_use(|| match existing {
        Existing::Replace => fs::rename(from, to),
        Existing::Refuse => {
            // The standard library has no rename that refuses a taken name.
            let mut from = TempPath::try_from_path(from)?;
            from.disable_cleanup(true);
            Ok(from.persist_noclobber(to)?)
        }
    })
}

/// Fails if another program keeps `path` open in a way that would stop a rename.
#[cfg(windows)]
pub(super) fn check_not_in_use(path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;

    /// The access right that a rename asks for.
    const DELETE: u32 = 0x1_0000;
    retry_while_in_use(|| match fs::File::options().access_mode(DELETE).open(path) {
        Err(error) if is_in_use(&error) => Err(error),
        _ => Ok(()),
    })
}

/// Other systems rename open files.
#[cfg(not(windows))]
pub(super) fn check_not_in_use(_: &Path) -> io::Result<()> {
    Ok(())
}

fn retry_while_in_use(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for _ in 0..RETRIES {
        match attempt() {
            Err(error) if is_in_use(&error) => thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    attempt().map_err(|error| {
        if !is_in_use(&error) {
            return error;
        }
        io::Error::new(error.kind(), format!("another program probably has it open: {error}"))
    })
}

fn is_in_use(error: &io::Error) -> bool {
    // A Windows share that is mounted on another system calls an open file busy.
    error.kind() == ErrorKind::ResourceBusy
        || (cfg!(windows) && error.raw_os_error().is_some_and(|code| WINDOWS_IN_USE_CODES.contains(&code)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The outcome and the number of attempts, when the first `failures` of them fail.
    fn outcome_of(kind: ErrorKind, failures: u32) -> (io::Result<()>, u32) {
        let mut attempts = 0;
        let outcome = retry_while_in_use(|| {
            attempts += 1;
            if attempts <= failures { Err(kind.into()) } else { Ok(()) }
        });
        (outcome, attempts)
    }

    #[test]
    fn a_file_that_is_in_use_for_a_moment_is_waited_for() {
        assert!(matches!(outcome_of(ErrorKind::ResourceBusy, 3), (Ok(()), 4)));
    }

    #[test]
    fn a_file_that_stays_in_use_is_given_up_with_the_likely_cause() {
        let (outcome, attempts) = outcome_of(ErrorKind::ResourceBusy, u32::MAX);
        assert!(outcome.unwrap_err().to_string().contains("another program"));
        assert_eq!(attempts, RETRIES + 1);
    }

    #[test]
    fn other_failures_are_not_tried_again() {
        let (outcome, attempts) = outcome_of(ErrorKind::StorageFull, u32::MAX);
        assert!(!outcome.unwrap_err().to_string().contains("another program"));
        assert_eq!(attempts, 1);
    }
}
