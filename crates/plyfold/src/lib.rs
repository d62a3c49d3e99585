//! A batching compositor on wgpu.
