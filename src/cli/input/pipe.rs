//! A live pipe, read on a thread of its own so that a signal can end the wait.

use std::io::{self, Cursor, ErrorKind, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use crate::capture::Silence;
use crate::cli::interrupt;
use crate::limits;

const POLL: Duration = Duration::from_millis(100);

pub(crate) struct Pipe {
    pieces: Receiver<io::Result<Vec<u8>>>,
    piece: Cursor<Vec<u8>>,
    deadline: Option<Instant>,
}

impl Pipe {
    pub(crate) fn new(mut input: impl Read + Send + 'static) -> io::Result<Self> {
        interrupt::end_capture_on_first();
        let (sender, pieces) = sync_channel(8);
        std::thread::Builder::new().spawn(move || {
            let mut buffer = vec![0; 64 * 1024];
            loop {
                let piece = match input.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    result => result.map(|count| buffer[..count].to_vec()),
                };
                if sender.send(piece).is_err() {
                    return;
                }
            }
        })?;
        Ok(Self {
            pieces,
            piece: Cursor::default(),
            deadline: None,
        })
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            if interrupt::has_come() && self.deadline.is_none() {
                self.deadline = Some(Instant::now() + limits::PIPE_AFTER_INTERRUPT);
            }
            if self
                .deadline
                .is_some_and(|deadline| Instant::now() > deadline)
            {
                return Ok(0);
            }
            match self.pieces.recv_timeout(POLL) {
                Ok(piece) => self.piece = Cursor::new(piece?),
                Err(RecvTimeoutError::Timeout) => return Err(io::Error::other(Silence)),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
        self.piece.read(buffer)
    }
}
