//! Divides the command's arguments into submissions.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::entry::{Allowance, Content, Entry};
use super::platforms::{self, Label};
use super::{DiscoverError, Submission, file_kinds, naming, one_program};

const MAX_WRAPPERS: usize = 3;
const CLASS: Allowance =
    Allowance { folder_entries: usize::MAX, zip_directory_bytes: 64 << 20, inner_zip_bytes: 64 << 20 };

/// How arguments map to submissions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Split {
    /// Decide from the names and contents.
    #[default]
    Auto,
    /// Every argument is one submission.
    Each,
    /// Every entry of each argument is one submission.
    Inside,
}

/// The submissions in `paths`, in order of name. One that cannot be read is listed too, and its `load` says why.
pub fn discover(paths: &[PathBuf], split: Split) -> Result<Vec<Submission>, DiscoverError> {
    let is_lone = paths.len() == 1;
    let mut class = Class::default();
    for path in paths {
        let failed = |source| DiscoverError { path: path.clone(), source };
        // Several arguments usually come from a wildcard, which also matches links that students made.
        let is_teachers_choice = is_lone || split == Split::Inside;
        let metadata = if is_teachers_choice {
            fs::metadata(path)
        } else {
            // A trailing slash would make the system follow the link.
            fs::symlink_metadata(path.components().as_path())
        };
        let entry = Entry::on_disk(path.clone(), Ok(metadata.map_err(failed)?));
        if is_teachers_choice && entry.is_folder() {
            fs::read_dir(path).map_err(failed)?;
        }
        match split {
            Split::Each => class.add_single(entry, path.clone()),
            Split::Inside => class.add_inside(entry, path),
            Split::Auto if !is_lone && file_kinds::is_litter(&entry.name) => {}
            Split::Auto => class.add_by_looks(entry, path, is_lone),
        }
    }
    Ok(class.finish())
}

fn children(entry: &Entry) -> Option<Vec<Entry>> {
    entry.is_container().then(|| entry.children(&mut { CLASS }).ok())?
}

/// The entries below any wrapping folders and zips, and the innermost path on disk that holds them.
fn unwrapped(entry: &Entry, path: &Path) -> (Vec<Entry>, PathBuf) {
    let mut entries = children(entry).unwrap_or_default();
    let mut holder = path.to_owned();
    for _ in 0..MAX_WRAPPERS {
        let [only] = entries.as_slice() else { break };
        let Some(inner) = platforms::label(&only.name).is_none().then(|| children(only)).flatten() else { break };
        holder = origin(only, &holder);
        entries = inner;
    }
    (entries, holder)
}

fn origin(entry: &Entry, holder: &Path) -> PathBuf {
    match &entry.content {
        Content::File { path, .. } | Content::Folder(path) => path.clone(),
        Content::Refused(_) if holder.is_dir() => holder.join(&entry.name),
        _ => holder.to_owned(),
    }
}

#[derive(Default)]
struct Class {
    singles: Vec<Submission>,
    /// By download, id and, for Moodle, name: members of a Moodle group can share an id.
    labelled: BTreeMap<(PathBuf, String, String), Vec<Upload>>,
}

struct Upload {
    label: Label,
    entry: Entry,
    origin: PathBuf,
}

impl Class {
    fn add_single(&mut self, entry: Entry, origin: PathBuf) {
        self.singles.push(Submission {
            name: entry.title().into(),
            origin,
            late: false,
            student_id: None,
            parts: vec![entry],
            may_have_resubmission_suffixes: false,
        });
    }

    fn add_grouped(&mut self, entry: Entry, origin: PathBuf, download: &Path) {
        let Some(label) = platforms::label(&entry.name) else { return self.add_single(entry, origin) };
        let name = if label.is_canvas { String::new() } else { label.student.clone() };
        let uploads = self.labelled.entry((download.into(), label.id.clone(), name)).or_default();
        uploads.push(Upload { label, entry, origin });
    }

    fn add_inside(&mut self, entry: Entry, path: &Path) {
        let Some(mut entries) = children(&entry) else { return self.add_single(entry, path.into()) };
        // Zipping a folder wraps its entries in a folder of the zip's own name.
        if let [only] = entries.as_slice()
            && matches!(only.content, Content::ZippedFolder(_))
            && only.name == entry.title()
        {
            entries = children(only).unwrap_or_default();
        }
        for entry in entries {
            let origin = origin(&entry, path);
            self.add_single(entry, origin);
        }
    }

    fn add_by_looks(&mut self, entry: Entry, path: &Path, is_lone: bool) {
        if platforms::label(&entry.name).is_none() || (is_lone && entry.is_container()) {
            let (entries, holder) = unwrapped(&entry, path);
            let labelled = entries.iter().filter(|entry| platforms::label(&entry.name).is_some()).count();
            let is_download = labelled > 0 && (is_lone || labelled * 2 >= entries.len());
            if is_download || (is_lone && platforms::label(&entry.name).is_none() && one_program::is_class(&entries)) {
                for entry in entries {
                    let origin = origin(&entry, &holder);
                    self.add_grouped(entry, origin, &holder);
                }
                return;
            }
        }
        self.add_grouped(entry, path.into(), path.parent().unwrap_or(path));
    }

    fn finish(self) -> Vec<Submission> {
        let mut submissions = self.singles;
        submissions.extend(self.labelled.into_values().filter_map(gather));
        naming::sort_and_make_unique(&mut submissions);
        submissions
    }
}

fn gather(mut uploads: Vec<Upload>) -> Option<Submission> {
    if uploads.iter().any(|upload| !upload.label.is_online_text) {
        uploads.retain(|upload| !upload.label.is_online_text);
    }
    uploads.sort_by(|a, b| a.entry.name.cmp(&b.entry.name));
    uploads.dedup_by(|a, b| a.origin == b.origin && a.entry.name == b.entry.name);
    let first = uploads.first()?;
    Some(Submission {
        name: first.label.student.clone(),
        origin: first.origin.clone(),
        late: uploads.iter().any(|upload| upload.label.late),
        student_id: Some(first.label.id.clone()),
        may_have_resubmission_suffixes: first.label.is_canvas,
        parts: uploads.into_iter().map(|upload| Entry { name: upload.label.file, ..upload.entry }).collect(),
    })
}
