//! Does for clears and copies what mapping an upload buffer does for other frames: it keeps the
//! caller from running far ahead of the GPU, and notices a lost device.

use std::collections::VecDeque;
use std::time::Duration;

use plyfold_buffers::{FRAMES_IN_FLIGHT, wait, wait_after_submit};
use wgpu::SubmissionIndex;

use crate::RenderError;

#[derive(Default)]
pub(crate) struct Pacer {
    recent: VecDeque<SubmissionIndex>,
}

impl Pacer {
    /// Takes what `Queue::submit` gave.
    pub(crate) fn follow(
        &mut self,
        device: &wgpu::Device,
        submitted: Option<SubmissionIndex>,
    ) -> Result<(), RenderError> {
        let Some(submission) = submitted else {
            // The device is lost, or it is a browser's, which numbers no submission.
            return Ok(wait(device, Some(Duration::ZERO)).map(drop)?);
        };
        let is_full = self.recent.len() == FRAMES_IN_FLIGHT as usize;
        let oldest = self.recent.pop_front_if(|_| is_full);
        self.recent.push_back(submission);
        Ok(oldest.map_or(Ok(()), |oldest| wait_after_submit(device, oldest))?)
    }
}
