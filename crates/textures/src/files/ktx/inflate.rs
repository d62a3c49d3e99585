//! Undoing the supercompression of a mip level.

use std::io::Read;

use ktx2::SupercompressionScheme;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use ruzstd::decoding::StreamingDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};

use super::damaged;
use crate::FileError;

/// At most the first `length` bytes of a level, so that a small file cannot ask for memory that it
/// does not fill.
pub(super) fn inflate(
    stored: &[u8],
    scheme: Option<SupercompressionScheme>,
    length: u64,
) -> Result<Vec<u8>, FileError> {
    let limit = usize::try_from(length).unwrap_or(usize::MAX);
    match scheme {
        None => Ok(stored[..limit.min(stored.len())].to_vec()),
        Some(SupercompressionScheme::Zstandard) => zstandard(stored, limit),
        Some(SupercompressionScheme::ZLIB) => decompress_to_vec_zlib_with_limit(stored, limit)
            .or_else(|error| match error.status {
                TINFLStatus::HasMoreOutput => Ok(error.output),
                _ => Err(damaged(error)),
            }),
        Some(other) => Err(FileError::Unsupported(format!(
            "the supercompression {other:?}"
        ))),
    }
}

/// A level may be several frames, and some may hold no texels.
fn zstandard(mut stored: &[u8], limit: usize) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    while bytes.len() < limit && !stored.is_empty() {
        let mut frame = match StreamingDecoder::new(&mut stored) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                stored = stored.get(length as usize..).unwrap_or_default();
                continue;
            }
            frame => frame.map_err(damaged)?,
        };
        // Asking for one byte more reaches the checksum of a frame that ends at the limit.
        let wanted = (limit - bytes.len()) as u64;
        let is_whole = frame
            .by_ref()
            .take(wanted + 1)
            .read_to_end(&mut bytes)
            .map_err(damaged)? as u64
            <= wanted;
        let (stated, found) = (
            frame.decoder.get_checksum_from_data(),
            frame.decoder.get_calculated_checksum(),
        );
        if is_whole && stated.is_some() && stated != found {
            return Err(damaged("the checksum of a Zstandard frame is wrong"));
        }
    }
    bytes.truncate(limit);
    Ok(bytes)
}
