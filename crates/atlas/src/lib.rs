//! Texture atlases without a GPU: allocators, eviction, static packing and block copies.
