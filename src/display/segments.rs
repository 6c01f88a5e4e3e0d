//! Seven-segment digits as text.

/// Three lines that show `digits`. Bits 0 to 6 are the segments a to g, and bit 7 is the point.
pub fn draw(digits: [u8; 2]) -> [String; 3] {
    const CELLS: [[(u8, char); 4]; 3] = [
        [(0, ' '), (0, '_'), (0, ' '), (0, ' ')],
        [(5, '|'), (6, '_'), (1, '|'), (0, ' ')],
        [(4, '|'), (3, '_'), (2, '|'), (7, '.')],
    ];
    CELLS.map(|row| {
        let cells =
            digits.iter().flat_map(|digit| row.map(|(bit, mark)| if digit >> bit & 1 == 1 { mark } else { ' ' }));
        cells.collect::<String>().trim_end().to_owned()
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn forty_two_with_a_point() {
        assert_eq!(super::draw([0x66, 0xdb]), ["     _", "|_|  _|", "  | |_ ."]);
    }
}
