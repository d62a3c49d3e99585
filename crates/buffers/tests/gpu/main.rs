//! Tests on a real device. `WGPU_BACKEND` chooses the back end.

mod allocations;
mod constants;
mod gpu;
mod heap;
mod pools;
mod ring;
mod shared;
