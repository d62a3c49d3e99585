//! The WGSL shaders of plyfold.
