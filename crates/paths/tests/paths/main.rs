//! Coverage against areas that are worked out by hand, or counted from very many points.

mod cache;
mod canvas;
mod fills;
mod random;
mod strokes;
