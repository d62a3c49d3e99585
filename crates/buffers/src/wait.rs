//! Waiting for a device that may be lost.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use crate::Error;
use crate::blocking::{CAN_BLOCK, caught_error};

/// Waits until the GPU has done all that was submitted, or for at most `timeout`. Tells whether it
/// is done. In a browser it only asks, and WebGPU always says yes.
///
/// A device that was lost or destroyed, before the wait or during it, gives [`Error::DeviceLost`].
/// `Device::poll` panics if it is the first to hear of a loss from the driver. That panic is caught
/// here, unless panics abort.
pub fn wait(device: &wgpu::Device, timeout: Option<Duration>) -> Result<bool, Error> {
    poll(
        device,
        wgpu::PollType::Wait {
            submission_index: None,
            timeout,
        },
    )
}

/// As [`wait`], until the GPU has done one submission and those before it.
pub fn wait_for(device: &wgpu::Device, submission: wgpu::SubmissionIndex) -> Result<(), Error> {
    poll(device, until_done(submission)).map(drop)
}

/// As [`wait_for`], right after a later submit has shown the device to be alive.
///
/// Asking whether a device is lost is slow, so this asks only if the wait fails. If the device is
/// destroyed during the wait, it may be the next submit that shows it.
pub fn wait_after_submit(
    device: &wgpu::Device,
    earlier: wgpu::SubmissionIndex,
) -> Result<(), Error> {
    if !CAN_BLOCK {
        return Ok(());
    }
    match catch_unwind(AssertUnwindSafe(|| device.poll(until_done(earlier)))) {
        Ok(Ok(_)) => Ok(()),
        Ok(Err(_)) => check_alive(device),
        Err(panic) => check_alive(device).map(|()| resume_unwind(panic)),
    }
}

fn until_done(submission: wgpu::SubmissionIndex) -> wgpu::PollType {
    wgpu::PollType::Wait {
        submission_index: Some(submission),
        timeout: None,
    }
}

fn poll(device: &wgpu::Device, until: wgpu::PollType) -> Result<bool, Error> {
    let until = if CAN_BLOCK {
        until
    } else {
        wgpu::PollType::Poll
    };
    check_alive(device)?;
    let status = catch_unwind(AssertUnwindSafe(|| device.poll(until)));
    check_alive(device)?;
    // On a live device, a panic comes from one of the application's callbacks.
    let status = status.unwrap_or_else(|panic| resume_unwind(panic));
    Ok(status.is_ok_and(|status| status.wait_finished()))
}

/// A lost device makes nothing and objects to nothing, so one that takes a buffer without any usage
/// is lost.
///
/// wgpu's callback would not do: it is the application's to set, and after `destroy` it waits for a
/// poll.
fn check_alive(device: &wgpu::Device) -> Result<(), Error> {
    // A browser's WebGPU would answer too late. It tells of a loss only through that callback.
    if device.as_core().is_none() {
        return Ok(());
    }
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let usage = wgpu::BufferUsages::empty();
    _ = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 0,
        usage,
        mapped_at_creation: false,
    });
    caught_error(device, scope)
        .map(drop)
        .ok_or(Error::DeviceLost)
}
