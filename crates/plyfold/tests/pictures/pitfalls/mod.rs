//! Kinds of fault that other compositors have shipped, each as a small case.

mod blocks;
mod damage;
mod drawing;
mod resources;
mod space;
