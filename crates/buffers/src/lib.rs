//! Staging buffers, shared buffers, a ring, pools and a heap for wgpu.
