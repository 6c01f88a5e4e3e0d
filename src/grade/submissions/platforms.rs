//! The names that Canvas and Moodle give to the entries of a bulk download.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::load::Files;

/// Shorter numbers are more likely a student's own, as in `lab_2_1_final.asm`.
const MIN_CANVAS_FILE_ID_DIGITS: usize = 3;

pub struct Label {
    pub student: String,
    pub id: String,
    pub late: bool,
    pub is_canvas: bool,
    /// Typed into the web page rather than uploaded.
    pub is_online_text: bool,
    pub file: String,
}

pub fn label(name: &str) -> Option<Label> {
    moodle(name).or_else(|| canvas(name))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn moodle(name: &str) -> Option<Label> {
    let (owner, rest) = name.split_once("_assignsubmission_")?;
    let (student, id) = owner.rsplit_once('_').filter(|(_, id)| is_number(id))?;
    let (kind, file) = rest.split_once('_').unwrap_or((rest, ""));
    Some(Label {
        student: if student.is_empty() { id } else { student }.into(),
        id: id.into(),
        late: false,
        is_canvas: false,
        is_online_text: kind.starts_with("onlinetext"),
        file: if file.is_empty() { kind } else { file }.into(),
    })
}

fn canvas(name: &str) -> Option<Label> {
    let words: Vec<_> = name.split('_').collect();
    (1..words.len()).find_map(|at| {
        let (id, file, is_online_text) = match &words[at..] {
            [id, page @ ("text.html" | "link.html")] => (id, (*page).to_owned(), true),
            [id, file_id, file @ ..] if is_number(file_id) && file_id.len() >= MIN_CANVAS_FILE_ID_DIGITS => {
                (id, file.join("_"), false)
            }
            _ => return None,
        };
        let late = at > 1 && words[at - 1].eq_ignore_ascii_case("late");
        let student = words[..at - usize::from(late)].join("_");
        let is_complete = is_number(id) && !file.is_empty() && !student.is_empty();
        is_complete.then(|| Label { student, id: (*id).into(), late, is_canvas: true, is_online_text, file })
    })
}

/// Renames `lab-1.asm` to `lab.asm`, unless the name is the student's own: quoted in a file, or one of a series.
pub fn undo_resubmission_suffixes(files: &mut Files) {
    let mut claims = BTreeMap::<PathBuf, Vec<PathBuf>>::new();
    for path in files.keys() {
        if let Some(original) = without_suffix(path) {
            claims.entry(original).or_default().push(path.clone());
        }
    }
    for text in files.values().map(|bytes| String::from_utf8_lossy(bytes)) {
        for quoted in text.split('"').map(|piece| Path::new(piece.trim_start_matches("./"))) {
            if let Some(original) = without_suffix(quoted).filter(|_| files.contains_key(quoted)) {
                claims.remove(&original);
            }
        }
    }
    for (original, claimants) in claims {
        if let [only] = claimants.as_slice()
            && !files.contains_key(&original)
            && let Some(bytes) = files.remove(only)
        {
            files.insert(original, bytes);
        }
    }
}

fn without_suffix(path: &Path) -> Option<PathBuf> {
    // Canvas never renames what is inside a zip.
    let name = path.to_str().filter(|_| path.components().count() == 1)?;
    let (stem, extension) = name.rsplit_once('.')?;
    let (original, count) = stem.rsplit_once('-')?;
    (is_number(count) && count.len() <= 2 && !original.is_empty()).then(|| format!("{original}.{extension}").into())
}
