//! Small KTX2 files in Basis Universal, written bit by bit.

use plyfold_textures::{BlockFormat, CompressedImage, Size, write_ktx2};

pub(crate) const SIZE: Size = Size::new(14, 7);
/// The columns and rows of blocks in each mip level.
const LEVELS: [(usize, usize); 3] = [(4, 2), (2, 1), (1, 1)];

/// Bits, from the lowest of each byte.
#[derive(Default)]
struct Bits(Vec<bool>);

impl Bits {
    fn put(&mut self, value: impl Into<u32>, count: u32) -> &mut Self {
        let value = value.into();
        self.0.extend((0..count).map(|bit| value >> bit & 1 == 1));
        self
    }

    /// Huffman tables of 256 symbols, whose codes are their eight bits.
    fn tables(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            // Of the code lengths, only the sixth is used, which is 8.
            self.put(256_u32, 14)
                .put(6_u8, 5)
                .put(0_u8, 15)
                .put(1_u8, 3);
            self.0.extend([false; 256]);
        }
        self
    }

    fn symbol(&mut self, symbol: u8) -> &mut Self {
        self.put(symbol.reverse_bits(), 8)
    }

    fn bytes(&self) -> Vec<u8> {
        let byte = |bits: &[bool]| {
            bits.iter()
                .rev()
                .fold(0, |byte, &bit| byte << 1 | u8::from(bit))
        };
        self.0.chunks(8).map(byte).collect()
    }
}

fn set_word(file: &mut [u8], offset: usize, value: usize) {
    file[offset..][..4].copy_from_slice(&(value as u32).to_le_bytes());
}

/// `channels` are those that the descriptor names.
fn container(
    model: u8,
    channels: &[u8],
    scheme: usize,
    global: &[u8],
    levels: &[Vec<u8>],
) -> Vec<u8> {
    let mut file = write_ktx2(&CompressedImage::blank(BlockFormat::Bc7, SIZE, 3).unwrap());
    let mut descriptor = vec![0; 28 + 16 * channels.len()];
    descriptor[12..18].copy_from_slice(&[model, 1, 2, 0, 3, 3]);
    for (index, &channel) in channels.iter().enumerate() {
        descriptor[31 + 16 * index] = channel;
    }
    set_word(&mut file, 12, 0);
    set_word(&mut file, 44, scheme);
    file.truncate(152);
    file[48..].fill(0);
    let mut append = |offset_at, length_at, bytes: &[u8]| {
        let offset = file.len();
        set_word(&mut file, offset_at, offset);
        set_word(&mut file, length_at, bytes.len());
        file.extend(bytes);
    };
    append(48, 52, &descriptor);
    append(64, 72, global);
    for (index, level) in levels.iter().enumerate().rev() {
        append(80 + 24 * index, 88 + 24 * index, level);
    }
    file
}

pub(crate) fn solid_uastc(color: [u8; 4]) -> [u8; 16] {
    const SOLID_MODE: u128 = 0x17;
    (SOLID_MODE | u128::from(u32::from_le_bytes(color)) << 5).to_le_bytes()
}

/// `block` is given the level and the index in it.
pub(crate) fn uastc(is_deflated: bool, mut block: impl FnMut(usize, usize) -> [u8; 16]) -> Vec<u8> {
    let level = |level: usize| {
        let (columns, rows) = LEVELS[level];
        let bytes = Vec::from_iter((0..columns * rows).flat_map(|index| block(level, index)));
        if !is_deflated {
            return bytes;
        }
        // A Zstandard frame of one raw block.
        let header = ((bytes.len() as u32) << 3 | 1).to_le_bytes();
        [&[0x28, 0xb5, 0x2f, 0xfd, 0, 0], &header[..3], &bytes].concat()
    };
    container(
        166,
        &[3],
        2 * usize::from(is_deflated),
        &[],
        &[0, 1, 2].map(level),
    )
}

/// A colour of five bits a channel, and the table of what is added to it.
pub(crate) type Endpoint = ([u8; 3], u8);

/// Block `i` of level `l` has the endpoint `i + l`, and for its alpha the next. In each row of it,
/// the texels go from the darkest to the brightest.
pub(crate) fn etc1s(endpoints: &[Endpoint], has_alpha: bool) -> Vec<u8> {
    let count = endpoints.len();
    let mut colors = Bits::default();
    colors.tables(4).put(false, 1);
    let mut last = ([16; 3], 0);
    for &(color, table) in endpoints {
        colors.symbol(table.wrapping_sub(last.1) % 8);
        for (channel, last) in color.into_iter().zip(last.0) {
            colors.symbol(channel.wrapping_sub(last) % 32);
        }
        last = (color, table);
    }
    let selectors = Bits::default()
        .put(0b100_u8, 3)
        .put(0xe4e4_e4e4_u32, 32)
        .bytes();
    let tables = Bits::default().tables(4).put(1_u8, 13).bytes();
    let slice = |(columns, rows): (usize, usize), first: usize| {
        let mut bits = Bits::default();
        for index in 0..columns * rows {
            if index < columns && index % 2 == 0 {
                // No block of these 2 × 2 repeats a neighbour's endpoint.
                bits.symbol(0xff);
            }
            let step = if index == 0 { first } else { 1 };
            bits.symbol((step % count) as u8).symbol(0);
        }
        bits.bytes()
    };
    let colors = colors.bytes();
    let mut words = vec![
        count | 1 << 16,
        colors.len(),
        selectors.len(),
        tables.len(),
        0,
    ];
    let levels = [0, 1, 2].map(|level| {
        let [color, alpha] = [level, level + 1].map(|first| slice(LEVELS[level], first));
        words.extend([0, 0, color.len(), color.len(), alpha.len()]);
        [color, alpha].concat()
    });
    let words = Vec::from_iter(
        words
            .into_iter()
            .flat_map(|word| (word as u32).to_le_bytes()),
    );
    let channels: &[u8] = if has_alpha { &[0, 15] } else { &[0] };
    container(
        163,
        channels,
        1,
        &[words, colors, selectors, tables].concat(),
        &levels,
    )
}
