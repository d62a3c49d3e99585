//! KTX2.

#[cfg(feature = "basis")]
mod basis;
mod formats;
mod inflate;
mod read;
mod sections;
mod write;

pub(super) use read::read;
pub use write::write_ktx2;

use super::FileError;

fn damaged(cause: impl ToString) -> FileError {
    FileError::Damaged(cause.to_string())
}
