//! What can go wrong, and the checks that several types share.

use crate::{ConstantsForm, HeapHandle};

/// A request that was refused. Nothing that was already stored is harmed by it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// More bytes than the device allows in one buffer, binding or texture.
    #[error("{place}: {requested} bytes were requested, but the device allows {limit}")]
    TooLarge {
        /// What was asked.
        place: &'static str,
        /// The bytes needed.
        requested: u64,
        /// The most that fit.
        limit: u64,
    },
    /// A length that the GPU cannot copy.
    #[error("{place}: a length of {length} bytes is not a multiple of 4")]
    UnalignedLength {
        /// What was asked.
        place: &'static str,
        /// The length in bytes.
        length: u64,
    },
    /// An alignment that is not a power of two, or is absurdly large.
    #[error(
        "{place}: an alignment of {alignment} bytes is not a power of two up to {MAX_ALIGNMENT}"
    )]
    BadAlignment {
        /// What was asked.
        place: &'static str,
        /// The alignment in bytes.
        alignment: u64,
    },
    /// The allocation was freed before.
    #[error("heap: {0} was freed twice")]
    DoubleFree(HeapHandle),
    /// The allocation is gone.
    #[error("heap: {0} is stale: it was freed, or lost with an encoder that was never submitted")]
    StaleHandle(HeapHandle),
    /// The handle comes from another heap.
    #[error("heap: {0} belongs to another heap")]
    ForeignHandle(HeapHandle),
    /// The device cannot use this form of constants.
    #[error("constants: the device does not let vertex and fragment shaders read the {0:?} form")]
    UnsupportedForm(ConstantsForm),
    /// The texture, or that region of it, cannot be copied out.
    #[error("readback: {0}")]
    Unreadable(String),
    /// A buffer could not be mapped, as happens when the device is lost or out of memory.
    #[error(
        "{place}: a buffer could not be mapped (is the device lost, or out of memory?): {cause}"
    )]
    Map {
        /// What was asked.
        place: &'static str,
        /// wgpu's message.
        cause: String,
    },
    /// The device was destroyed, or its driver gave it up.
    #[error("the graphics device was lost")]
    DeviceLost,
    /// The call would have to wait for the GPU, in a browser.
    #[error("a browser cannot wait for the GPU: use the asynchronous form of this call")]
    WouldBlock,
    /// The process has no memory for the texels that were to be read.
    #[error("readback: there is no memory for {0} bytes of texels")]
    OutOfHostMemory(u64),
}

const MAX_ALIGNMENT: u64 = 64 << 10;

impl Error {
    pub(crate) fn map(place: &'static str, cause: impl ToString) -> Self {
        Self::Map {
            place,
            cause: cause.to_string(),
        }
    }
}

pub(crate) fn check_size(place: &'static str, requested: u64, limit: u64) -> Result<(), Error> {
    if requested <= limit {
        Ok(())
    } else {
        Err(Error::TooLarge {
            place,
            requested,
            limit,
        })
    }
}

pub(crate) fn check_length(place: &'static str, length: u64) -> Result<(), Error> {
    let copyable = length.is_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT);
    if copyable {
        Ok(())
    } else {
        Err(Error::UnalignedLength { place, length })
    }
}

pub(crate) fn check_alignment(place: &'static str, alignment: u64) -> Result<(), Error> {
    let valid = alignment.is_power_of_two() && alignment <= MAX_ALIGNMENT;
    if valid {
        Ok(())
    } else {
        Err(Error::BadAlignment { place, alignment })
    }
}
