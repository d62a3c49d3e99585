//! Which adapter to open.

use wgpu::{AdapterInfo, DeviceType, PowerPreference};

/// Drivers that draw on the CPU, though wgpu's OpenGL back end takes them for GPUs.
const SOFTWARE_NAMES: [&str; 3] = [
    "softpipe",
    "microsoft basic render driver",
    "software rasterizer",
];

/// Whether the adapter draws on the CPU.
pub(crate) fn is_software(adapter: &AdapterInfo) -> bool {
    let name = adapter.name.to_lowercase();
    adapter.device_type == DeviceType::Cpu
        || SOFTWARE_NAMES
            .iter()
            .any(|software| name.contains(software))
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
