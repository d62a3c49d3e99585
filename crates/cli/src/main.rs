//! The `plyfold` program.

fn main() {}
