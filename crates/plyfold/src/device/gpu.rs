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
        Self::open(
            instance(InstanceDescriptor::new_without_display_handle()),
            None,
            all_it_has,
        )
    }

    /// A device with the limits of WebGL2 and no features: the least that a compositor runs on.
    pub fn webgl2() -> Result<Self, Error> {
        let least = |_: &Adapter| (Features::empty(), Limits::downlevel_webgl2_defaults());
        Self::open(
            instance(InstanceDescriptor::new_without_display_handle()),
            None,
            least,
        )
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
        let surface = instance
            .create_surface(window)
            .map_err(|refusal| why_no_surface(&instance, refusal))?;
        Ok((Self::open(instance, Some(&surface), all_it_has)?, surface))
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
        Self::open(Instance::new(descriptor), None, |_| {
            (self.device.features(), self.device.limits())
        })
    }

    #[cfg(feature = "winit")]
    pub(crate) fn is_stand_in(&self) -> bool {
        self.adapter.get_info().backend == wgpu::Backend::Noop
    }

    /// Opens the best adapter that gives a device. If none does, the error is the best one's.
    fn open(
        instance: Instance,
        surface: Option<&Surface<'_>>,
        needs: impl Fn(&Adapter) -> (Features, Limits),
    ) -> Result<Self, Error> {
        let open_on = |adapter: Adapter| -> Result<Self, Error> {
            let (required_features, required_limits) = needs(&adapter);
            let descriptor = wgpu::DeviceDescriptor {
                label: Some("plyfold"),
                required_features,
                required_limits,
                ..Default::default()
            };
            let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
            Ok(Self {
                instance: instance.clone(),
                adapter,
                device,
                queue,
            })
        };
        let (best, others) = ranked_adapters(&instance, surface)?;
        open_on(best).or_else(|refusal| {
            let mut opened = others.into_iter().filter_map(|it| open_on(it).ok());
            opened.next().ok_or(refusal)
        })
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

/// The driver's validation layers are slow, so a debug build gets them only when the environment
/// asks.
fn instance(descriptor: InstanceDescriptor) -> Instance {
    Instance::new(
        InstanceDescriptor {
            flags: InstanceFlags::empty(),
            ..descriptor
        }
        .with_env(),
    )
}

/// The best adapter, and the others from better to worse.
fn ranked_adapters(
    instance: &Instance,
    surface: Option<&Surface<'_>>,
) -> Result<(Adapter, Vec<Adapter>), Error> {
    let preference = wgpu::PowerPreference::from_env().unwrap_or_default();
    let mut adapters = pollster::block_on(instance.enumerate_adapters(Backends::all()));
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
    let adapter = pollster::block_on(instance.request_adapter(&options))?;
    Ok((adapter, Vec::new()))
}

/// wgpu's refusal lists the answer of each driver that started. If none did, it is an empty list.
fn why_no_surface(on_display: &Instance, refusal: wgpu::CreateSurfaceError) -> Error {
    if ranked_adapters(on_display, None).is_ok() {
        return Error::Surface(refusal);
    }
    match ranked_adapters(
        &instance(InstanceDescriptor::new_without_display_handle()),
        None,
    ) {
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
        let gpu = Gpu::open(Instance::new(descriptor), None, too_much_of_the_first).unwrap();
        assert_eq!(asked.borrow()[1..], [gpu.adapter().get_info()]);
    }
}
