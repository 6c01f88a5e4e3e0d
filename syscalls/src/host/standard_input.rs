//! The process's standard input, read on a thread of its own so that a wait can be interrupted.

use std::io::{self, IsTerminal, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::HostError;

const CHUNK: usize = 64 * 1024;
pub(super) const INTERRUPT_POLL: Duration = Duration::from_millis(20);

/// How long a poll waits for a file or a pipe, so that the same input gives the same run.
const POLL_PATIENCE: Duration = Duration::from_millis(250);

#[derive(Debug, Default)]
pub(super) struct StandardInput {
    buffer: Vec<u8>,
    consumed: usize,
    reader: Option<Reader>,
    /// The last read found the end of input.
    has_ended: bool,
}

/// Reads only when asked, so a program that reads nothing leaves the input to the next command.
#[derive(Debug)]
struct Reader {
    requests: Sender<()>,
    chunks: Receiver<Vec<u8>>,
    asked: bool,
}

fn read_chunk() -> Vec<u8> {
    let mut chunk = vec![0; CHUNK];
    let length = loop {
        match io::stdin().read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result.unwrap_or(0),
        }
    };
    chunk.truncate(length);
    chunk
}

impl Reader {
    fn start() -> Option<Self> {
        let (requests, incoming) = mpsc::channel();
        let (outgoing, chunks) = mpsc::channel();
        let serve = move || while incoming.recv().is_ok() && outgoing.send(read_chunk()).is_ok() {};
        std::thread::Builder::new().stack_size(64 * 1024).spawn(serve).ok()?;
        Some(Self { requests, chunks, asked: false })
    }

    fn receive(&mut self, patience: Duration) -> Option<Vec<u8>> {
        if !self.asked {
            self.asked = self.requests.send(()).is_ok();
        }
        let chunk = match self.chunks.recv_timeout(patience) {
            Ok(chunk) => chunk,
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => Vec::new(),
        };
        self.asked = false;
        Some(chunk)
    }
}

impl StandardInput {
    pub fn pending(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    pub fn consume(&mut self, count: usize) {
        self.consumed = (self.consumed + count).min(self.buffer.len());
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn replace(&mut self, bytes: Vec<u8>) {
        (self.has_ended, self.buffer, self.consumed) = (bytes.is_empty(), bytes, 0);
    }

    /// Refills the spent buffer if there is anything to read.
    pub fn poll(&mut self) {
        if !self.has_ended {
            let is_asked = self.reader.as_ref().is_some_and(|reader| reader.asked);
            self.refill_within(if is_asked || io::stdin().is_terminal() { Duration::ZERO } else { POLL_PATIENCE });
        }
    }

    /// Replaces the spent buffer, and says whether anything, even the end of input, came in time.
    fn refill_within(&mut self, patience: Duration) -> bool {
        if self.reader.is_none() {
            self.reader = Reader::start();
        }
        let chunk = match &mut self.reader {
            Some(reader) => reader.receive(patience),
            None => Some(read_chunk()),
        };
        let Some(chunk) = chunk else { return false };
        self.replace(chunk);
        true
    }

    pub fn refill(&mut self, interrupt: &AtomicBool) -> Result<(), HostError> {
        while !self.refill_within(INTERRUPT_POLL) {
            if interrupt.load(Ordering::Relaxed) {
                return Err(HostError::Interrupted);
            }
        }
        Ok(())
    }
}
