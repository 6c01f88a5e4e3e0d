//! The host that is this process: its console, its working directory and its clock.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use cap_std::fs::Dir;

use super::clock::VirtualClock;
use super::real_file::RealFile;
use super::standard_input::{INTERRUPT_POLL, StandardInput};
use super::{FileId, FileInfo, FileKind, FileResult, Host, HostError, Notice, OpenFiles, OpenMode, Stream};

const OUTPUT_BUFFER: usize = 32 * 1024;

/// A terminal that takes the place of the standard streams.
#[doc(hidden)]
pub trait Console: Send {
    fn show(&mut self, bytes: &[u8]);
    /// Waits for a line, with its end. Empty at the end of input.
    fn read_line(&mut self) -> Result<Vec<u8>, HostError>;
    fn take_key(&mut self) -> Option<char>;
    /// Lets up to `duration` pass, still listening.
    fn wait(&mut self, duration: Duration);
}

/// Connects a guest to this process's standard streams, files and clock.
///
/// Output is buffered. It is flushed before the guest waits for anything, and when a run stops.
#[derive(Default)]
pub struct RealHost {
    sandbox: Option<Dir>,
    input: StandardInput,
    output: Vec<u8>,
    output_line_is_open: bool,
    files: OpenFiles<RealFile>,
    has_unflushed_files: bool,
    interrupt: Arc<AtomicBool>,
    listener: Option<Box<dyn FnMut(Notice) + Send>>,
    before_console: Option<Box<dyn FnMut() + Send>>,
    console: Option<Box<dyn Console>>,
    virtual_clock: Option<VirtualClock>,
}

impl RealHost {
    /// A host whose file names are relative to the working directory.
    pub fn new() -> Self {
        Self::default()
    }

    /// A host whose file names are relative to `folder`. No name or link leads out of it.
    pub fn sandboxed(folder: impl AsRef<std::path::Path>) -> io::Result<Self> {
        let mut host = Self::new();
        host.sandbox = Some(Dir::open_ambient_dir(folder, cap_std::ambient_authority())?);
        Ok(host)
    }

    /// Ends a wait for input or a sleep once `flag` is set.
    #[doc(hidden)]
    pub fn interrupt_on(&mut self, flag: Arc<AtomicBool>) {
        self.interrupt = flag;
    }

    #[doc(hidden)]
    pub fn on_notice(&mut self, listener: impl FnMut(Notice) + Send + 'static) {
        self.listener = Some(Box::new(listener));
    }

    /// Calls `prepare` before the guest's output is shown or its input awaited.
    #[doc(hidden)]
    pub fn before_console(&mut self, prepare: impl FnMut() + Send + 'static) {
        self.before_console = Some(Box::new(prepare));
    }

    #[doc(hidden)]
    pub fn use_console(&mut self, console: impl Console + 'static) {
        self.console = Some(Box::new(console));
    }

    #[doc(hidden)]
    pub fn use_virtual_clock(&mut self) {
        self.virtual_clock = Some(VirtualClock::default());
    }

    fn prepare_console(&mut self) {
        if let Some(prepare) = &mut self.before_console {
            prepare();
        }
    }

    /// Whether the guest's output so far ends in the middle of a line.
    #[doc(hidden)]
    pub fn output_line_is_open(&self) -> bool {
        self.output_line_is_open
    }

    fn flush_output(&mut self) -> Result<(), HostError> {
        if self.output.is_empty() {
            return Ok(());
        }
        if let Some(console) = &mut self.console {
            console.show(&std::mem::take(&mut self.output));
            return Ok(());
        }
        self.prepare_console();
        let mut stdout = io::stdout().lock();
        let result = stdout.write_all(&self.output).and_then(|()| stdout.flush());
        self.output.clear();
        result.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => HostError::OutputClosed,
            kind => HostError::OutputFailed(kind),
        })
    }

    fn flush_files(&mut self) {
        if !std::mem::take(&mut self.has_unflushed_files) {
            return;
        }
        let failure = |file: &mut RealFile| file.flush().err().map(|error| write_failure(file, &error));
        let failures: Vec<_> = self.files.iter_mut().filter_map(failure).collect();
        failures.into_iter().for_each(|failure| self.notice(failure));
    }
}

fn random() -> u64 {
    RandomState::new().hash_one(SystemTime::now())
}

fn write_failure(file: &RealFile, error: &io::Error) -> Notice {
    Notice::WriteFailed { name: file.name.clone(), reason: error.kind().to_string() }
}

impl Host for RealHost {
    fn input(&mut self) -> Result<&[u8], HostError> {
        if self.input.pending().is_empty() {
            self.flush()?;
            self.prepare_console();
            match &mut self.console {
                Some(console) => {
                    self.input.replace(console.read_line()?);
                    self.output_line_is_open = false;
                }
                None => self.input.refill(&self.interrupt)?,
            }
        }
        Ok(self.input.pending())
    }

    fn consume_input(&mut self, count: usize) {
        self.input.consume(count);
    }

    fn input_is_ready(&mut self) -> bool {
        if self.input.pending().is_empty() {
            match &mut self.console {
                Some(console) => {
                    console.take_key().into_iter().for_each(|key| self.input.replace(key.to_string().into()))
                }
                None => self.input.poll(),
            }
        }
        !self.input.pending().is_empty()
    }

    fn input_has_ended(&self) -> bool {
        self.console.is_none() && self.input.has_ended()
    }

    fn print(&mut self, stream: Stream, bytes: &[u8]) -> Result<(), HostError> {
        if stream == Stream::Error && self.console.is_none() {
            self.flush_output()?;
            self.prepare_console();
            // With stderr gone there is nobody to tell.
            let _ = io::stderr().write_all(bytes);
            return Ok(());
        }
        if let Some(&last) = bytes.last() {
            self.output_line_is_open = last != b'\n';
        }
        self.output.extend_from_slice(bytes);
        if self.output.len() >= OUTPUT_BUFFER { self.flush_output() } else { Ok(()) }
    }

    fn input_is_terminal(&self) -> bool {
        io::stdin().is_terminal()
    }

    fn output_is_terminal(&self, stream: Stream) -> bool {
        match stream {
            Stream::Output => io::stdout().is_terminal(),
            Stream::Error => io::stderr().is_terminal(),
        }
    }

    fn open(&mut self, name: &str, mode: OpenMode) -> FileResult<FileId> {
        // The file may be one that is being written under another name, or the console.
        self.flush()?;
        macro_rules! configured {
            ($options:ty) => {
                <$options>::new()
                    .read(mode.read)
                    .write(mode.write)
                    .append(mode.append)
                    .create(mode.create)
                    .truncate(mode.truncate)
                    .create_new(mode.exclusive)
            };
        }
        let file = match &self.sandbox {
            Some(folder) => {
                folder.open_with(name, configured!(cap_std::fs::OpenOptions)).map(cap_std::fs::File::into_std)
            }
            None => configured!(std::fs::OpenOptions).open(name),
        };
        Ok(file.and_then(|file| RealFile::new(name, file)).map(|file| self.files.insert(file)))
    }

    fn open_temporary(&mut self) -> FileResult<FileId> {
        let mut name = format!("tharsis-{:016x}.tmp", random());
        if self.sandbox.is_none() {
            name = std::env::temp_dir().join(name).to_string_lossy().into_owned();
        }
        let mode = OpenMode { write: true, create: true, exclusive: true, ..OpenMode::READ };
        Ok(self.open(&name, mode)?.and_then(|file| self.remove(&name).map(|()| file).inspect_err(|_| self.close(file))))
    }

    fn read(&mut self, file: FileId, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.files.get(file)?.has_read_ahead(buffer.len()) {
            self.flush().map_err(io::Error::other)?;
        }
        self.files.get(file)?.read(buffer)
    }

    fn write(&mut self, file: FileId, bytes: &[u8]) -> FileResult<()> {
        self.has_unflushed_files = true;
        let file = match self.files.get(file) {
            Ok(file) => file,
            Err(error) => return Ok(Err(error)),
        };
        let result = file.write(bytes);
        if let Err(error) = &result {
            let failure = write_failure(file, error);
            self.notice(failure);
        }
        Ok(result)
    }

    fn seek(&mut self, file: FileId, to: SeekFrom) -> io::Result<u64> {
        self.flush_files();
        self.files.get(file)?.seek(to)
    }

    fn close(&mut self, file: FileId) {
        self.flush_files();
        self.files.remove(file);
    }

    fn set_length(&mut self, file: FileId, length: u64) -> FileResult<()> {
        self.flush_files();
        Ok(self.files.get(file).and_then(|file| file.set_length(length)))
    }

    fn file_info(&mut self, file: FileId) -> io::Result<FileInfo> {
        self.flush_files();
        self.files.get(file)?.info()
    }

    fn look_up(&mut self, name: &str) -> io::Result<FileInfo> {
        self.flush_files();
        let (is_file, is_folder, length) = match &self.sandbox {
            Some(folder) => folder.metadata(name).map(|found| (found.is_file(), found.is_dir(), found.len()))?,
            None => std::fs::metadata(name).map(|found| (found.is_file(), found.is_dir(), found.len()))?,
        };
        let kind = match (is_file, is_folder) {
            (true, _) => FileKind::Regular,
            (_, true) => FileKind::Folder,
            _ => FileKind::Special,
        };
        Ok(FileInfo { kind, length })
    }

    fn remove(&mut self, name: &str) -> io::Result<()> {
        match &self.sandbox {
            Some(folder) => folder.remove_file(name),
            None => std::fs::remove_file(name),
        }
    }

    fn rename(&mut self, from: &str, to: &str) -> FileResult<()> {
        Ok(match &self.sandbox {
            Some(folder) => folder.rename(from, folder, to),
            None => std::fs::rename(from, to),
        })
    }

    fn flush(&mut self) -> Result<(), HostError> {
        self.flush_files();
        self.flush_output()
    }

    fn now(&mut self, instructions: u64) -> Duration {
        let real = || SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        self.virtual_clock.as_ref().map_or_else(real, |clock| clock.now(instructions))
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), HostError> {
        if let Some(clock) = &mut self.virtual_clock {
            clock.sleep(duration);
            return Ok(());
        }
        self.flush()?;
        let start = Instant::now();
        while let Some(left) = duration.checked_sub(start.elapsed()) {
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(HostError::Interrupted);
            }
            match &mut self.console {
                Some(console) => console.wait(left.min(INTERRUPT_POLL)),
                None => std::thread::sleep(left.min(INTERRUPT_POLL)),
            }
        }
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        self.virtual_clock.as_mut().map_or_else(random, VirtualClock::seed)
    }

    fn notice(&mut self, notice: Notice) {
        // A failure here shows again at the next flush of output.
        let _ = self.flush_output();
        self.prepare_console();
        if let Some(listener) = &mut self.listener {
            listener(notice);
        }
    }
}

impl Drop for RealHost {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}
