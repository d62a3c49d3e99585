//! How large to make a buffer, and when to change one's mind.

/// For how many frames in a row memory must be unneeded before it is given back.
pub const IDLE_FRAMES: u32 = 60;

/// The largest buffer to create. GL addresses buffers with an `i32`, whatever the device's limit
/// says.
pub(crate) fn buffer_limit(device: &wgpu::Device) -> u64 {
    device.limits().max_buffer_size.min(i32::MAX as u64) & !(wgpu::MAP_ALIGNMENT - 1)
}

/// Rounds up to the series 2ⁿ, 1.5 × 2ⁿ, so that at most a third of a buffer is padding.
pub(crate) fn size_class(size: u64) -> u64 {
    let power = size.next_power_of_two();
    if size <= power / 4 * 3 {
        power / 4 * 3
    } else {
        power
    }
}

/// A size that follows demand up at once and down late, so that a wobbling demand leaves it still.
#[derive(Debug)]
pub(crate) struct Capacity {
    bytes: u64,
    smallest: u64,
    limit: u64,
    /// Frames in a row that used a quarter or less, and the most that one of them used.
    quiet_frames: u32,
    quiet_peak: u64,
}

impl Capacity {
    pub(crate) fn new(smallest: u64, limit: u64) -> Self {
        let smallest = smallest.min(limit);
        Self {
            bytes: smallest,
            smallest,
            limit,
            quiet_frames: 0,
            quiet_peak: 0,
        }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes
    }

    pub(crate) fn limit(&self) -> u64 {
        self.limit
    }

    /// Grows, up to the limit, to hold `needed` bytes. Returns whether the size changed.
    pub(crate) fn require(&mut self, needed: u64) -> bool {
        needed > self.bytes && self.fit(needed)
    }

    /// Shrinks if this frame ends a long quiet spell. Returns whether the size changed.
    pub(crate) fn end_frame(&mut self, used: u64) -> bool {
        if used > self.bytes / 4 {
            (self.quiet_frames, self.quiet_peak) = (0, 0);
            return false;
        }
        self.quiet_frames += 1;
        self.quiet_peak = self.quiet_peak.max(used);
        self.quiet_frames == IDLE_FRAMES && self.fit(self.quiet_peak)
    }

    fn fit(&mut self, needed: u64) -> bool {
        (self.quiet_frames, self.quiet_peak) = (0, 0);
        let bytes = size_class(needed + needed / 8).clamp(self.smallest, self.limit);
        std::mem::replace(&mut self.bytes, bytes) != bytes
    }
}
