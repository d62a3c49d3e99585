//! Which adapter to open.

use wgpu::{AdapterInfo, DeviceType, PowerPreference};

/// Drivers that draw on the CPU, though wgpu's OpenGL back end takes them for GPUs.
const SOFTWARE_NAMES: [&str; 3] = [
    "softpipe",
    "microsoft basic render driver",
    "software rasterizer",
];

/// Whether the adapter draws on the CPU.
fn is_software(adapter: &AdapterInfo) -> bool {
    let name = adapter.name.to_lowercase();
    adapter.device_type == DeviceType::Cpu
        || SOFTWARE_NAMES
            .iter()
            .any(|software| name.contains(software))
}

/// Whether `offered` may take the place of a lost device's adapter at once. Anything may replace
/// software, but a GPU is worth waiting for.
#[cfg(feature = "winit")]
pub(crate) fn can_replace(offered: &AdapterInfo, lost: &AdapterInfo) -> bool {
    // The driver's version is left out, as an update of it is a common cause of a loss.
    let is_same = offered.backend == lost.backend
        && offered.vendor == lost.vendor
        && offered.device == lost.device
        && is_software(offered) == is_software(lost);
    is_same || is_software(lost)
}

/// The adapter with the lowest rank is opened. Among equals the first wins, which keeps the order
/// of the system and of wgpu's back ends.
pub(super) fn rank(adapter: &AdapterInfo, preference: PowerPreference) -> u8 {
    if is_software(adapter) {
        return 4;
    }
    match (preference, adapter.device_type) {
        (PowerPreference::None, _)
        | (PowerPreference::LowPower, DeviceType::IntegratedGpu)
        | (PowerPreference::HighPerformance, DeviceType::DiscreteGpu) => 0,
        (_, DeviceType::IntegratedGpu | DeviceType::DiscreteGpu) => 1,
        (_, DeviceType::Other) => 2,
        (_, DeviceType::VirtualGpu | DeviceType::Cpu) => 3,
    }
}
