//! Image and video files, and the file system under them.

mod color_space;
mod decode;
mod jpeg;
mod locate;
mod picture;
mod profile;
mod read;
mod write;
mod y4m;

pub(crate) use locate::{locate, neighbours};
pub(crate) use picture::read_image_as;
pub use picture::{Picture, read_image};
pub(crate) use read::read_bytes;
pub use read::read_file;
pub use write::write_file;
pub(crate) use y4m::{Movie, Still, encode_y4m};
