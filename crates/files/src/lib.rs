//! Image and text files, and the file system under them. `plyfold-scene` exports what users need.

mod color_space;
mod decode;
mod error;
mod jpeg;
mod locate;
mod picture;
mod profile;
mod read;
mod system;
pub mod text;
mod write;

pub use error::{FileError, FileProblem};
pub use locate::{locate, neighbours};
pub use picture::{Alpha, Picture, decode_image, read_image, read_image_as};
pub use read::{FILE_BYTES, read_bytes, read_file};
pub use system::{FileFacts, MemoryFiles, facts};
pub use write::write_file;
