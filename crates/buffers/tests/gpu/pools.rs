use plyfold_buffers::{Error, IDLE_FRAMES, ReadbackPool, UploadPool};
use wgpu::{TextureFormat, TextureUsages};

use crate::gpu::{Gpu, noise};

fn upload(
    gpu: &Gpu,
    pool: &mut UploadPool,
    encoder: &mut wgpu::CommandEncoder,
    width: u32,
    texels: &[u8],
) -> wgpu::Texture {
    let (row_bytes, stride) = (
        width as usize * 4,
        (width as usize * 4).next_multiple_of(256),
    );
    let height = texels.len() / row_bytes;
    let usage = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
    let texture = gpu.texture([width, height as u32], TextureFormat::Rgba8Unorm, usage);
    let mut upload = pool.allocate((stride * height) as u64).unwrap();
    for (y, row) in texels.chunks(row_bytes).enumerate() {
        upload
            .bytes()
            .slice(y * stride..y * stride + row_bytes)
            .copy_from_slice(row);
    }
    encoder.copy_buffer_to_texture(
        upload.texels(stride as u32),
        texture.as_image_copy(),
        texture.size(),
    );
    texture
}

#[test]
fn images_share_a_buffer_and_read_back_without_skew() {
    let gpu = Gpu::webgl2();
    let (mut uploads, mut readback) =
        (UploadPool::new(&gpu.device), ReadbackPool::new(&gpu.device));
    let mut encoder = gpu.encoder();
    let images = [1, 63, 64, 65, 257].map(|width| {
        let texels = noise(width.into(), width as usize * 4 * 7);
        (
            upload(&gpu, &mut uploads, &mut encoder, width, &texels),
            texels,
        )
    });
    uploads.finish(&encoder);
    gpu.run(encoder);
    for (texture, texels) in images {
        assert_eq!(
            readback
                .read_texture(&gpu.queue, texture.as_image_copy(), texture.width(), 7)
                .unwrap(),
            texels
        );
    }
    assert_eq!(
        (
            uploads.stats().buffers_created,
            readback.stats().buffers_created
        ),
        (1, 1)
    );
    (0..=IDLE_FRAMES).for_each(|_| readback.end_frame());
    assert_eq!(readback.stats().bytes_reserved, 0);
}

#[test]
fn a_region_larger_than_any_buffer_is_read_in_bands() {
    let gpu = Gpu::with_max_buffer_size(1 << 20);
    let texture = gpu.texture(
        [1024, 1024],
        TextureFormat::Rgba8Unorm,
        TextureUsages::COPY_SRC | TextureUsages::COPY_DST,
    );
    let texels = noise(1, 4 << 20);
    for (band, y) in texels.chunks(1 << 19).zip((0..).step_by(128)) {
        let target = wgpu::TexelCopyTextureInfo {
            origin: wgpu::Origin3d { x: 0, y, z: 0 },
            ..texture.as_image_copy()
        };
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(4096),
            rows_per_image: None,
        };
        gpu.queue.write_texture(
            target,
            band,
            layout,
            wgpu::Extent3d {
                height: 128,
                ..texture.size()
            },
        );
    }
    let source = wgpu::TexelCopyTextureInfo {
        origin: wgpu::Origin3d { x: 3, y: 5, z: 0 },
        ..texture.as_image_copy()
    };
    let expected: Vec<_> = texels
        .chunks(4096)
        .skip(5)
        .take(1000)
        .map(|row| &row[12..4012])
        .collect();
    assert!(
        ReadbackPool::new(&gpu.device)
            .read_texture(&gpu.queue, source, 1000, 1000)
            .unwrap()
            == expected.concat()
    );
}

#[test]
fn the_upload_pool_gives_back_idle_and_oversized_buffers() {
    let gpu = Gpu::webgl2();
    let mut pool = UploadPool::new(&gpu.device);
    let mut frames = |count: u32, size: Option<u64>| {
        for _ in 0..count {
            let encoder = gpu.encoder();
            size.inspect(|&size| drop(pool.allocate(size).unwrap()));
            pool.finish(&encoder);
            gpu.run(encoder);
        }
        (pool.stats().buffers_created, pool.stats().bytes_reserved)
    };
    assert_eq!(frames(2 * IDLE_FRAMES, Some(1_000_000)), (1, 1 << 20));
    assert_eq!(frames(IDLE_FRAMES + 1, Some(1000)), (2, 64 << 10));
    assert_eq!(frames(IDLE_FRAMES + 1, None), (2, 0));
}

#[test]
fn bad_requests_are_errors() {
    let gpu = Gpu::webgl2();
    assert!(matches!(
        UploadPool::new(&gpu.device).allocate(1 << 40),
        Err(Error::TooLarge { .. })
    ));
    let mut pool = ReadbackPool::new(&gpu.device);
    let mut read = |usage, width| {
        let texture = gpu.texture([8, 8], TextureFormat::Rgba8Unorm, usage);
        pool.read_texture(&gpu.queue, texture.as_image_copy(), width, 8)
            .map_err(|error| error.to_string())
    };
    assert_eq!(
        read(TextureUsages::COPY_DST, 8).unwrap_err(),
        "readback: the texture lacks the COPY_SRC usage"
    );
    assert_eq!(
        read(TextureUsages::COPY_SRC, 9).unwrap_err(),
        "readback: 9×8 texels at (0, 0, 0) leave a texture of 8×8×1"
    );
    assert_eq!(read(TextureUsages::COPY_SRC, 0), Ok(Vec::new()));
}
