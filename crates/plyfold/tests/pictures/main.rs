//! What the compositor draws, and what that costs. Every test needs an adapter; `WGPU_BACKEND`
//! chooses it, and `PLYFOLD_WEBGL2=1` holds it to the limits of WebGL2. With `PLYFOLD_DRIVER`, its
//! name or version must have that text.
//!
//! `PLYFOLD_SEEDS=7` or `PLYFOLD_SEEDS=0..500` chooses the random trees. A comparison that fails
//! leaves both pictures, their difference and a dump of the tree in `target/tmp/pictures`.

mod build;
mod chunks;
mod contents;
mod counts;
mod effects;
mod explanations;
mod inspection;
mod locality;
mod masks;
mod memory;
mod motion;
mod operators;
mod painting;
mod picture;
mod pitfalls;
mod policies;
mod primitives;
mod random;
mod screen;
mod seeds;
mod shrinking;
mod siblings;
mod snapping;
mod storage;
mod switches;
mod tags;
mod targets;
mod threads;
mod turn;
mod workbench;
