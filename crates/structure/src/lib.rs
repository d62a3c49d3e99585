//! This crate has only tests. They read the source of plyfold's stages, and hold it to rules that
//! the compiler does not know.
