//! Faults that the driver itself reports. Mesa's lavapipe can be driven to them, but only by
//! settings of the whole process, so each test starts this program again.

mod memory;
mod reset;

use std::os::unix::process::CommandExt;
use std::process::Command;

use plyfold::{Compositor, Options, wgpu};

const IS_CHILD: &str = "PLYFOLD_TEST_DRIVER";
const PASSED: &str = "the child has passed";

/// Runs `test` in a process of its own with these variables, and gives it a compositor on lavapipe.
fn in_child(variables: &[(&str, &str)], test: impl FnOnce(Compositor)) {
    if std::env::var_os(IS_CHILD).is_some() {
        test(on_lavapipe());
        // Exiting would tear down LLVM under the threads of a device that is still at work. This
        // ends them first.
        panic!(
            "cannot run echo: {}",
            Command::new("echo").arg(PASSED).exec()
        );
    }
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([
        "--exact",
        "--nocapture",
        std::thread::current().name().unwrap(),
    ]);
    // Printing a backtrace deadlocks where there is no memory.
    command.env("RUST_BACKTRACE", "0");
    let output = command
        .env(IS_CHILD, "1")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let [results, errors] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(
        output.status.success() && results.contains(PASSED),
        "{}\n{results}\n{errors}",
        output.status
    );
}

fn on_lavapipe() -> Compositor {
    let backends = wgpu::Backends::VULKAN;
    let instance = wgpu::InstanceDescriptor::new_without_display_handle();
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        flags: wgpu::InstanceFlags::empty(),
        ..instance
    });
    let software = wgpu::RequestAdapterOptions {
        force_fallback_adapter: true,
        ..Default::default()
    };
    let adapter = pollster::block_on(instance.request_adapter(&software))
        .expect("Mesa's lavapipe is installed");
    let descriptor = wgpu::DeviceDescriptor {
        required_features: wgpu::Features::TIMESTAMP_QUERY,
        required_limits: adapter.limits(),
        // Large blocks would hold spare memory that no limit sees.
        memory_hints: wgpu::MemoryHints::Manual {
            suballocated_device_memory_block_size: 4 << 20..4 << 20,
        },
        ..Default::default()
    };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Compositor::with_device(&device, &queue, Options::default()).unwrap()
}
