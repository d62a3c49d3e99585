//! What can go wrong between a tree and the screen.

const DRIVER_ADVICE: &str = if cfg!(target_os = "linux") {
    "install a Vulkan or OpenGL driver; Mesa's need no GPU (Debian and Ubuntu: `apt install mesa-vulkan-drivers \
     libvulkan1`, Fedora: `dnf install mesa-vulkan-drivers vulkan-loader`, Arch: `pacman -S vulkan-swrast`)"
} else if cfg!(target_family = "wasm") {
    "plyfold needs a browser with WebGPU or WebGL2"
} else if cfg!(target_vendor = "apple") {
    "plyfold needs a device that supports Metal"
} else {
    "install your GPU maker's driver for Direct3D 12, Vulkan or OpenGL"
};

/// Why a device could not be opened, or a frame drawn or shown. Each message includes its cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No driver offers an adapter. The message says which to install.
    #[error("no graphics adapter: {DRIVER_ADVICE}. wgpu says: {0}")]
    NoAdapter(wgpu::RequestAdapterError),
    /// The adapter refused to open a device.
    #[error("cannot open the graphics device: {0}")]
    Device(wgpu::RequestDeviceError),
    /// No driver can draw in the window.
    #[error("cannot draw in the window: {0}")]
    Surface(wgpu::CreateSurfaceError),
    /// The window's surface refused the device, or a frame.
    #[error("cannot present to the window: {0}")]
    Present(String),
    /// The frame needs more than the device can hold. The next one starts afresh.
    #[error(transparent)]
    Plan(#[from] plyfold_batch::PlanError),
    /// The device refused the frame, a target or a texture.
    #[error(transparent)]
    Render(#[from] plyfold_render::RenderError),
    /// The system refused a render thread.
    #[error("cannot start a render thread: {0}")]
    Spawn(std::io::Error),
    /// The render thread's tree refused a gesture.
    #[error("cannot scroll: {0}")]
    Gesture(plyfold_tree::TreeError),
    /// The render thread has panicked with this message, and draws no more.
    #[error("the render thread has panicked: {0}")]
    RenderThreadPanicked(String),
    /// The render thread has stopped, because the thread that owned it panicked.
    #[error("the render thread has stopped, because the application panicked")]
    ApplicationPanicked,
    /// The render thread has stopped, because its owner dropped it.
    #[error("the render thread has stopped")]
    Stopped,
}

impl Error {
    /// Whether the device was destroyed, or its driver gave it up. Only a new compositor on a new
    /// device can draw again. Drop the old ones first. On OpenGL, wgpu does not notice that a
    /// driver gave up.
    pub fn is_device_lost(&self) -> bool {
        matches!(
            self,
            Self::Render(plyfold_render::RenderError::Buffers(
                plyfold_buffers::Error::DeviceLost
            ))
        )
    }
}

impl From<wgpu::RequestAdapterError> for Error {
    fn from(error: wgpu::RequestAdapterError) -> Self {
        Self::NoAdapter(error)
    }
}

impl From<wgpu::RequestDeviceError> for Error {
    fn from(error: wgpu::RequestDeviceError) -> Self {
        Self::Device(error)
    }
}

impl From<wgpu::CreateSurfaceError> for Error {
    fn from(error: wgpu::CreateSurfaceError) -> Self {
        Self::Surface(error)
    }
}
