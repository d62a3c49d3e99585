//! One test's use of a device that lives in a `static`.

use std::ops::{Deref, DerefMut};
use std::sync::MutexGuard;

use plyfold::wgpu::Device;

/// Waits for the device when it ends. Nothing else would, as a `static` is never dropped, and a
/// process that exits while Mesa compiles a shader crashes.
pub(crate) struct Turn<T: 'static> {
    pub(crate) device: Device,
    pub(crate) guard: MutexGuard<'static, T>,
}

impl<T> Deref for Turn<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.guard
    }
}

impl<T> DerefMut for Turn<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.guard
    }
}

impl<T> Drop for Turn<T> {
    fn drop(&mut self) {
        _ = plyfold_buffers::wait(&self.device, None);
    }
}
