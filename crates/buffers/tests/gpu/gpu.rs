//! A device, and ways to see what is on it.

use plyfold_buffers::Ring;
use wgpu::BufferUsages;

pub(crate) struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
}

impl Gpu {
    pub(crate) fn webgl2() -> Self {
        Self::with_limits(wgpu::Limits::downlevel_webgl2_defaults())
    }

    pub(crate) fn with_max_buffer_size(max_buffer_size: u64) -> Self {
        Self::with_limits(wgpu::Limits {
            max_buffer_size,
            ..wgpu::Limits::downlevel_webgl2_defaults()
        })
    }

    pub(crate) fn with_limits(required_limits: wgpu::Limits) -> Self {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter =
            pollster::block_on(instance.request_adapter(&Default::default())).expect("an adapter");
        let descriptor = wgpu::DeviceDescriptor {
            required_limits,
            ..Default::default()
        };
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).expect("a device");
        Self { device, queue }
    }

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Submits, and waits for the GPU so that counts do not depend on its speed.
    pub(crate) fn run(&self, encoder: wgpu::CommandEncoder) {
        self.queue.submit([encoder.finish()]);
        self.wait();
    }

    pub(crate) fn wait(&self) {
        self.device
            .poll(wgpu::PollType::wait_indefinitely())
            .unwrap();
    }

    pub(crate) fn frame<T>(
        &self,
        ring: &mut Ring,
        record: impl FnOnce(&mut Ring, &mut wgpu::CommandEncoder) -> T,
    ) -> T {
        let mut encoder = self.encoder();
        let result = record(ring, &mut encoder);
        ring.finish(&encoder);
        self.run(encoder);
        result
    }

    pub(crate) fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub(crate) fn texture(
        &self,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d {
                width: size[0],
                height: size[1],
                depth_or_array_layers: 1,
            },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// The contents of `slices`, end to end.
    pub(crate) fn read(&self, slices: &[wgpu::BufferSlice<'_>]) -> Vec<u8> {
        let size = slices.iter().map(|slice| slice.size()).sum();
        let target = self.buffer(size, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let (mut encoder, mut offset) = (self.encoder(), 0);
        for slice in slices {
            encoder.copy_buffer_to_buffer(
                slice.buffer(),
                slice.offset(),
                &target,
                offset,
                slice.size(),
            );
            offset += slice.size();
        }
        encoder.map_buffer_on_submit(&target, wgpu::MapMode::Read, .., Result::unwrap);
        self.run(encoder);
        target.get_mapped_range(..).unwrap().to_vec()
    }
}

pub(crate) fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}
