//! Finding an adapter and opening a device on it.

use wgpu::{
    Adapter, Backends, Device, Features, Instance, InstanceDescriptor, InstanceFlags, Limits,
    Queue, Surface,
};

use super::ranking::rank;
use crate::Error;

/// What the compositor uses where it finds it, and does without elsewhere.
const WELCOME_FEATURES: Features = Features::DUAL_SOURCE_BLENDING
    .union(Features::TEXTURE_COMPRESSION_BC)
    .union(Features::TEXTURE_COMPRESSION_ETC2)
    .union(Features::TEXTURE_COMPRESSION_ASTC)
    .union(Features::TIMESTAMP_QUERY);

/// A wgpu device, for callers that have none of their own. Clones share it.
///
/// Any GPU is preferred to a driver that draws on the CPU, whatever their back ends.
///
/// wgpu's environment variables apply: `WGPU_BACKEND`, `WGPU_POWER_PREF`, `WGPU_VALIDATION` and
/// `WGPU_DEBUG`.
#[derive(Clone, Debug)]
pub struct Gpu {
    instance: Instance,
    adapter: Adapter,
    device: Device,
    queue: Queue,
}

impl Gpu {
    /// A device with the adapter's own limits, and each feature of use to a compositor. It needs no
    /// display.
    pub fn new() -> Result<Self, Error> {
        at_once(Self::new_async())
    }

    /// As [`new`](Self::new), and in a browser with WebGPU too. WebGL2 needs a canvas, and so
    /// [`for_surface`](Self::for_surface).
    pub async fn new_async() -> Result<Self, Error> {
        let instance = instance(InstanceDescriptor::new_without_display_handle());
        Self::open(instance, None, all_it_has).await
    }

    /// A device with the limits of WebGL2 and no features: the least that a compositor runs on.
    pub fn webgl2() -> Result<Self, Error> {
        let least = |_: &Adapter| (Features::empty(), Limits::downlevel_webgl2_defaults());
        let instance = instance(InstanceDescriptor::new_without_display_handle());
        at_once(Self::open(instance, None, least))
    }

    /// A surface for `window`, and a device like that of [`new`](Self::new) that can present to it.
    pub fn for_window<W>(window: W) -> Result<(Self, Surface<'static>), Error>
    where
        W: wgpu::DisplayAndWindowHandle + Clone + std::fmt::Debug + Send + Sync + 'static,
    {
        // GL must know the display before it makes a context.
        let instance = instance(InstanceDescriptor::new_with_display_handle(Box::new(
            window.clone(),
        )));
        at_once(Self::with_surface(instance, window.into()))
    }

    /// As [`for_window`](Self::for_window), for a browser's canvas too, on one of `backends`. There it
    /// takes WebGPU if that has an adapter, and else WebGL2.
    pub async fn for_surface(
        target: impl Into<wgpu::SurfaceTarget<'static>>,
        backends: Backends,
    ) -> Result<(Self, Surface<'static>), Error> {
        let mut descriptor = configured(InstanceDescriptor::new_without_display_handle());
        descriptor.backends &= backends;
        let instance = wgpu::util::new_instance_with_webgpu_detection(descriptor).await;
        Self::with_surface(instance, target.into()).await
    }

    async fn with_surface(
        instance: Instance,
        target: wgpu::SurfaceTarget<'static>,
    ) -> Result<(Self, Surface<'static>), Error> {
        match instance.create_surface(target) {
            Ok(surface) => Ok((
                Self::open(instance, Some(&surface), all_it_has).await?,
                surface,
            )),
            Err(refusal) => Err(why_no_surface(&instance, refusal).await),
        }
    }

    /// The caller's own device, with the instance and the adapter that it came from.
    pub fn from_parts(instance: Instance, adapter: Adapter, device: Device, queue: Queue) -> Self {
        Self {
            instance,
            adapter,
            device,
            queue,
        }
    }

    /// A device with the features and limits of this one, which takes every command and does
    /// nothing.
    #[cfg(feature = "winit")]
    pub(crate) fn stand_in(&self) -> Result<Self, Error> {
        let mut descriptor = InstanceDescriptor::new_without_display_handle();
        descriptor.flags = InstanceFlags::empty();
        descriptor.backends = Backends::NOOP;
        descriptor.backend_options.noop = wgpu::NoopBackendOptions::enabled();
        descriptor.backend_options.noop.limits = Some(self.device.limits());
        let the_same = |_: &Adapter| (self.device.features(), self.device.limits());
        at_once(Self::open(Instance::new(descriptor), None, the_same))
    }

    #[cfg(feature = "winit")]
    pub(crate) fn is_stand_in(&self) -> bool {
        self.adapter.get_info().backend == wgpu::Backend::Noop
    }

    /// Opens the best adapter that gives a device. If none does, the error is the best one's.
    async fn open(
        instance: Instance,
        surface: Option<&Surface<'_>>,
        needs: impl Fn(&Adapter) -> (Features, Limits),
    ) -> Result<Self, Error> {
        let open_on = async |adapter: Adapter| -> Result<Self, Error> {
            let (required_features, required_limits) = needs(&adapter);
            let descriptor = wgpu::DeviceDescriptor {
                label: Some("plyfold"),
                required_features,
                required_limits,
                ..Default::default()
            };
            let (device, queue) = adapter.request_device(&descriptor).await?;
            Ok(Self {
                instance: instance.clone(),
                adapter,
                device,
                queue,
            })
        };
        let (best, others) = ranked_adapters(&instance, surface).await?;
        let refusal = match open_on(best).await {
            Ok(gpu) => return Ok(gpu),
            Err(refusal) => refusal,
        };
        for adapter in others {
            if let Ok(gpu) = open_on(adapter).await {
                return Ok(gpu);
            }
        }
        Err(refusal)
    }

    /// The instance that found the adapter.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The adapter that the device is on.
    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// The device.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// Its queue.
    pub fn queue(&self) -> &Queue {
        &self.queue
    }
}

/// Waits, unless this is a browser.
fn at_once<T>(opening: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    let would_block = || Error::Render(plyfold_buffers::Error::WouldBlock.into());
    plyfold_buffers::blocking::answer(opening).ok_or_else(would_block)?
}

fn instance(descriptor: InstanceDescriptor) -> Instance {
    Instance::new(configured(descriptor))
}

/// The driver's validation layers are slow, so a debug build gets them only when the environment
/// asks.
fn configured(descriptor: InstanceDescriptor) -> InstanceDescriptor {
    let flags = InstanceFlags::empty();
    InstanceDescriptor {
        flags,
        ..descriptor
    }
    .with_env()
}

/// The best adapter, and the others from better to worse.
async fn ranked_adapters(
    instance: &Instance,
    surface: Option<&Surface<'_>>,
) -> Result<(Adapter, Vec<Adapter>), Error> {
    let preference = wgpu::PowerPreference::from_env().unwrap_or_default();
    let mut adapters = instance.enumerate_adapters(Backends::all()).await;
    adapters.retain(|adapter| surface.is_none_or(|it| adapter.is_surface_supported(it)));
    adapters.sort_by_cached_key(|adapter| rank(&adapter.get_info(), preference));
    if !adapters.is_empty() {
        return Ok((adapters.remove(0), adapters));
    }
    // Only this call tells why there is none.
    let options = wgpu::RequestAdapterOptions {
        compatible_surface: surface,
        ..Default::default()
    };
    let adapter = instance.request_adapter(&options).await?;
    Ok((adapter, Vec::new()))
}

/// wgpu's refusal lists the answer of each driver that started. If none did, it is an empty list.
async fn why_no_surface(on_display: &Instance, refusal: wgpu::CreateSurfaceError) -> Error {
    if cfg!(target_family = "wasm") || ranked_adapters(on_display, None).await.is_ok() {
        return Error::Surface(refusal);
    }
    let off_screen = instance(InstanceDescriptor::new_without_display_handle());
    match ranked_adapters(&off_screen, None).await {
        Ok((adapter, _)) => {
            let wgpu::AdapterInfo { name, backend, .. } = adapter.get_info();
            Error::Present(format!(
                "the {backend} driver of {name} draws off screen, but does not start on this display"
            ))
        }
        Err(no_adapter) => no_adapter,
    }
}

fn all_it_has(adapter: &Adapter) -> (Features, Limits) {
    (adapter.features() & WELCOME_FEATURES, adapter.limits())
}

#[cfg(all(test, feature = "winit"))]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn an_adapter_that_refuses_a_device_gives_way_to_the_next() {
        // This system's adapters, and one more that draws nothing.
        let mut descriptor = InstanceDescriptor::new_without_display_handle().with_env();
        descriptor.flags = InstanceFlags::empty();
        descriptor.backends |= Backends::NOOP;
        descriptor.backend_options.noop = wgpu::NoopBackendOptions::enabled();
        let asked = RefCell::new(Vec::new());
        let too_much_of_the_first = |adapter: &Adapter| {
            let mut limits = adapter.limits();
            if asked.borrow().is_empty() {
                limits.max_bind_groups += 1;
            }
            asked.borrow_mut().push(adapter.get_info());
            (Features::empty(), limits)
        };
        let gpu = at_once(Gpu::open(
            Instance::new(descriptor),
            None,
            too_much_of_the_first,
        ))
        .unwrap();
        assert_eq!(asked.borrow()[1..], [gpu.adapter().get_info()]);
    }
}
