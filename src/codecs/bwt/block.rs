//! The body of a block: the stages in turn, and their layout in bits.

use super::Flaw;
use super::bits::{BitReader, BitWriter};
use super::huffman::{self, Decoder};
use super::ranks::{self, RecentFirst, Symbol};
use super::tables::{self, GROUP_SYMBOLS, MAX_TABLES};
use super::transform::{self, SEGMENT_BYTES, Transformed};
use crate::codecs::CodecError;

const ROW_BITS: u32 = 24;
const TABLE_COUNT_BITS: u32 = MAX_TABLES.ilog2();
const CONTEXT_COUNT_BITS: u32 = 2;
/// The alphabet is 16 ranges of 16 byte values, of which a text leaves most empty.
const RANGE_VALUES: u8 = 16;

/// The body for `text`, which is not empty: the text itself unless coding makes it shorter.
pub fn encode(text: &[u8]) -> Result<Vec<u8>, CodecError> {
    let body = coded(text)?;
    Ok(if body.len() < text.len() { body } else { text.to_vec() })
}

pub fn coded(text: &[u8]) -> Result<Vec<u8>, CodecError> {
    let Transformed { last_column, segment_rows } = transform::forward(text, &transform::suffix_array(text)?);
    let alphabet = ranks::alphabet(text);
    let symbols = ranks::code_zero_runs(ranks::move_to_front(&last_column, &alphabet));

    let mut bits = BitWriter::default();
    segment_rows.iter().for_each(|&row| bits.write(row, ROW_BITS));
    write_alphabet(&alphabet, &mut bits);
    write_symbols(&symbols, ranks::symbol_kinds(&alphabet), &mut bits);
    Ok(bits.finish())
}

pub fn decode(body: &[u8], text_bytes: usize) -> Result<Vec<u8>, Flaw> {
    if body.len() == text_bytes {
        return Ok(body.to_vec());
    }
    let mut bits = BitReader::new(body);
    let segment_rows: Vec<u32> = (0..text_bytes.div_ceil(SEGMENT_BYTES)).map(|_| bits.read(ROW_BITS)).collect();
    if !segment_rows.iter().all(|&row| (1..=text_bytes).contains(&(row as usize))) {
        return Err("names a row that its text does not have");
    }
    let alphabet = read_alphabet(&mut bits);
    if alphabet.is_empty() {
        return Err("has an empty alphabet");
    }
    let last_column = ranks::expand(symbol_reader(ranks::symbol_kinds(&alphabet), &mut bits)?, &alphabet, text_bytes)?;
    if !bits.ends_here() {
        return Err("does not end where its codes do");
    }
    Ok(transform::inverse(Transformed { last_column, segment_rows }))
}

fn write_alphabet(alphabet: &[u8], bits: &mut BitWriter) {
    let ranges = || alphabet.chunk_by(|left, right| left / RANGE_VALUES == right / RANGE_VALUES);
    write_set(ranges().map(|range| range[0] / RANGE_VALUES), bits);
    ranges().for_each(|range| write_set(range.iter().map(|byte| byte % RANGE_VALUES), bits));
}

fn read_alphabet(bits: &mut BitReader) -> Vec<u8> {
    read_set(bits).flat_map(|range| read_set(bits).map(move |member| range * RANGE_VALUES + member)).collect()
}

/// A bit for each number below 16, starting with 0.
fn write_set(members: impl Iterator<Item = u8>, bits: &mut BitWriter) {
    bits.write(members.map(member_bit).sum(), RANGE_VALUES.into());
}

fn read_set(bits: &mut BitReader) -> impl Iterator<Item = u8> + use<> {
    let set = bits.read(RANGE_VALUES.into());
    (0..RANGE_VALUES).filter(move |&member| set & member_bit(member) != 0)
}

fn member_bit(member: u8) -> u32 {
    1 << (RANGE_VALUES - 1 - member)
}

fn write_symbols(symbols: &[Symbol], symbol_kinds: usize, bits: &mut BitWriter) {
    let tables = tables::choose(symbols, symbol_kinds);
    let last_table = tables.lengths.len() - 1;
    bits.write(last_table as u32, TABLE_COUNT_BITS);
    bits.write(tables.contexts as u32 - 1, CONTEXT_COUNT_BITS);
    let by_context = || tables.lengths.iter().map(|lengths| lengths.chunks(symbol_kinds));
    by_context().flatten().for_each(|lengths| huffman::write_lengths(lengths, bits));

    let codes: Vec<Vec<_>> = by_context().map(|table| table.flat_map(huffman::codes).collect()).collect();
    let mut recent_tables = RecentFirst::new(0..=last_table as u8);
    for (group, &table) in tables.entries.chunks(GROUP_SYMBOLS).zip(&tables.table_of_group) {
        bits.write_unary(recent_tables.rank_of(table).into(), last_table);
        let codes = &codes[usize::from(table)];
        group.iter().map(|&entry| codes[usize::from(entry)]).for_each(|code| bits.write(code.bits, code.length));
    }
}

/// Reads the tables, and returns what reads each symbol after them.
fn symbol_reader(symbol_kinds: usize, bits: &mut BitReader) -> Result<impl FnMut() -> Symbol, Flaw> {
    let last_table = bits.read(TABLE_COUNT_BITS) as usize;
    let contexts = bits.read(CONTEXT_COUNT_BITS) as usize + 1;
    let decoders = (0..(last_table + 1) * contexts)
        .map(|_| Ok(Decoder::new(&huffman::read_lengths(symbol_kinds, bits)?)))
        .collect::<Result<Vec<_>, Flaw>>()?;

    let mut recent_tables = RecentFirst::new(0..=last_table as u8);
    let (mut table, mut left_in_group, mut symbol) = (0, 0, 0);
    Ok(move || {
        if left_in_group == 0 {
            table = usize::from(recent_tables.value_at(bits.read_unary(last_table)));
            left_in_group = GROUP_SYMBOLS;
        }
        left_in_group -= 1;
        symbol = decoders[table * contexts + tables::context_after(symbol, contexts)].read(bits);
        symbol
    })
}
