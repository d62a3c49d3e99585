//! Waiting for a device that may be lost.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use crate::Error;

/// Waits until the GPU has done all that was submitted, or for at most `timeout`. Tells whether it is done.
///
/// `Device::poll` panics if the driver reports a loss while it waits. Here that is [`Error::DeviceLost`], unless
/// panics abort.
pub fn wait(device: &wgpu::Device, timeout: Option<Duration>) -> Result<bool, Error> {
    let poll = || device.poll(wgpu::PollType::Wait { submission_index: None, timeout });
    catch_unwind(AssertUnwindSafe(poll)).map(|status| status.is_ok()).map_err(|_| Error::DeviceLost)
}
