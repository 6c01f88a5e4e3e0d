//! The bitmap display and the Digital Lab, drawn in character cells.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};

use crate::display::bitmap::Bitmap;
use crate::display::picture::Picture;
use crate::display::segments;

/// A cell shows two pixels: this character in the upper one's colour, over the lower one's.
const UPPER_HALF: &str = "▀";
pub const LAB_SIZE: [u16; 2] = [22, 4];

/// Terminals that take any colour say so. The others get the nearest of the usual 256.
pub fn has_true_colour() -> bool {
    cfg!(windows) || std::env::var("COLORTERM").is_ok_and(|kind| kind == "truecolor" || kind == "24bit")
}

fn colour(pixel: u32, is_true: bool) -> Color {
    let [_, red, green, blue] = pixel.to_be_bytes();
    // The cube's levels are 0, 95, 135, 175, 215 and 255. A dim colour is kept from turning black.
    let level = |channel: u8| if channel < 115 { u8::from(channel >= 32) } else { (channel - 35) / 40 };
    match () {
        () if is_true => Color::Rgb(red, green, blue),
        () if red == green && green == blue && (8..=238).contains(&red) => Color::Indexed(232 + (red - 3) / 10),
        () => Color::Indexed(16 + 36 * level(red) + 6 * level(green) + level(blue)),
    }
}

/// The largest size in half cells that keeps the display's shape within `area`, and each unit's size if it can.
pub fn fitted(bitmap: &Bitmap, area: Rect) -> [u32; 2] {
    let (room, size) = ([u32::from(area.width), 2 * u32::from(area.height)], bitmap.size());
    let shorter = bitmap.unit[0].min(bitmap.unit[1]);
    let least = size.map(|length| length.div_ceil(shorter));
    match (room[0] / least[0]).min(room[1] / least[1]) {
        0 => {
            let scale = (f64::from(room[0]) / f64::from(size[0])).min(f64::from(room[1]) / f64::from(size[1]));
            size.map(|length| (f64::from(length) * scale) as u32)
        }
        times => least.map(|length| length * times),
    }
}

/// Draws `frame` at `size`, from the corner of `area`.
pub fn draw_bitmap(frame: &Picture, size: [u32; 2], true_colour: bool, area: Rect, buffer: &mut Buffer) {
    let picture = frame.resized(size);
    for (y, x) in (0..picture.height).step_by(2).flat_map(|y| (0..picture.width).map(move |x| (y, x))) {
        let lower = (y + 1 < picture.height).then(|| colour(picture.pixel(x, y + 1), true_colour));
        if let Some(cell) = buffer.cell_mut((area.x + x as u16, area.y + (y / 2) as u16)) {
            cell.set_symbol(UPPER_HALF)
                .set_fg(colour(picture.pixel(x, y), true_colour))
                .set_bg(lower.unwrap_or_default());
        }
    }
}

/// The digits, and beside them the keypad with the key that is held.
pub fn lab_lines(digits: [u8; 2], held: Option<u8>) -> Vec<Line<'static>> {
    let drawn = segments::draw(digits);
    let line = |row: u8| {
        let digits = format!("{:<10}", drawn.get(usize::from(row)).map_or("", String::as_str)).red().bold();
        let key =
            |key: u8| if held == Some(key) { format!("[{key:x}]").reversed() } else { Span::raw(format!(" {key:x} ")) };
        [digits].into_iter().chain((4 * row..4 * row + 4).map(key)).collect()
    };
    (0..4).map(line).collect()
}

/// A hexadecimal digit holds that key of the keypad; the same one again, or a space, lets go.
pub fn pad_key(typed: char, held: Option<u8>) -> Option<Option<u8>> {
    let key = typed.to_digit(16).map(|key| key as u8);
    (key.is_some() || typed == ' ').then_some(key.filter(|_| key != held))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_stay_whole_where_they_fit_and_the_shape_is_kept_where_not() {
        let bitmap = |unit, grid| Bitmap { unit, grid, base: 0 };
        let area = Rect::new(0, 0, 80, 24);
        assert_eq!(fitted(&bitmap([16, 16], [32, 16]), area), [64, 32]);
        assert_eq!(fitted(&bitmap([8, 4], [16, 16]), area), [64, 32]);
        assert_eq!(fitted(&bitmap([1, 1], [512, 256]), area), [80, 40]);
    }

    #[test]
    fn plain_terminals_get_the_nearest_of_their_colours() {
        let colours = [0, 0xff0000, 0x00ff00, 0x000040, 0x808080, 0xffffff].map(|pixel| colour(pixel, false));
        assert_eq!(colours, [16, 196, 46, 17, 244, 231].map(Color::Indexed));
    }
}
