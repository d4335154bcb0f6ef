//! `stc lsp`: the Language Server Protocol, as a thin edge round [`crate::ide`].

mod buffers;
mod convert;
mod projects;
mod requests;
mod text;
mod transport;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use serde_json::Value;

use crate::failure::{Failure, Outcome};
use projects::Projects;
use requests::Abilities;
use transport::Incoming;

enum Event {
    Client(Incoming),
    /// A file of some project has changed.
    Disk,
}

/// Why a request has no answer.
struct Refusal {
    code: ErrorCode,
    message: String,
}

type Answer<T = Value> = Result<T, Refusal>;

impl Refusal {
    fn new(code: ErrorCode, message: impl ToString) -> Self {
        Self { code, message: message.to_string() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

struct Server {
    stage: Stage,
    abilities: Abilities,
    projects: Projects,
}

/// Serves on standard input and output until the client says `exit` or goes away.
pub fn serve() -> Outcome {
    let (sender, events) = mpsc::channel();
    let from_client = sender.clone();
    std::thread::spawn(move || {
        transport::read_all(std::io::stdin().lock(), |own| from_client.send(Event::Client(own)).is_ok())
    });
    let projects = Projects::new(move || drop(sender.send(Event::Disk)));
    let mut server = Server { stage: Stage::New, abilities: Abilities::default(), projects };
    server.run(&events);
    if server.stage == Stage::ShutDown { Ok(()) } else { Err(Failure::Status(1)) }
}

/// A client that has stopped reading ends its input too, which ends the server.
fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut std::io::stdout().lock());
}

/// A panic is a bug, but it must not cost the user the server.
fn guarded<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Refusal::new(ErrorCode::InternalError, "this is a bug in stc")))
}

impl Server {
    fn run(&mut self, events: &Receiver<Event>) {
        // Diagnostics wait until all that has come has been dealt with.
        while let Some(event) = events.try_recv().ok().or_else(|| {
            self.publish();
            events.recv().ok()
        }) {
            match event {
                Event::Disk => self.projects.doubt_disk(),
                Event::Client(Incoming::Request(request)) => self.reply(request),
                Event::Client(Incoming::Notification(Notification { method, .. }))
                    if method == told::Exit::METHOD =>
                {
                    return;
                }
                Event::Client(Incoming::Notification(notification)) => {
                    if let Err(refusal) = guarded(|| self.note(notification)) {
                        let _ = writeln!(std::io::stderr(), "stc: {}", refusal.message);
                    }
                }
                Event::Client(Incoming::Malformed { id, refusal }) => transport::refuse(id, &refusal),
                Event::Client(Incoming::End) => return,
            }
        }
    }

    fn publish(&mut self) {
        if self.stage == Stage::Serving {
            for changed in guarded(|| Ok(self.projects.changed_diagnostics())).unwrap_or_default() {
                send(Notification::new(told::PublishDiagnostics::METHOD.into(), changed));
            }
        }
    }

    fn reply(&mut self, Request { id, method, params }: Request) {
        let answer = guarded(|| match (self.stage, method.as_str()) {
            (Stage::New, asked::Initialize::METHOD) => {
                self.stage = Stage::Serving;
                self.abilities = Abilities::of(&params);
                self.projects.open_folders(&params);
                Ok(requests::capabilities())
            }
            (Stage::New, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` has to come first"))
            }
            (Stage::ShutDown, _) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            (_, asked::Initialize::METHOD) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server has been initialized already"))
            }
            (_, asked::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            _ => requests::answer(&mut self.projects, self.abilities, &method, params),
        });
        send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(refusal) => Response::new_err(id, refusal.code as i32, refusal.message),
        });
    }

    fn note(&mut self, Notification { method, params }: Notification) -> Answer<()> {
        match method.as_str() {
            _ if self.stage != Stage::Serving => {}
            told::DidOpenTextDocument::METHOD => self.projects.open(convert::parse(params)?),
            told::DidChangeTextDocument::METHOD => self.projects.change(convert::parse(params)?),
            told::DidCloseTextDocument::METHOD => self.projects.close(&convert::parse(params)?),
            told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => {
                self.projects.doubt_disk()
            }
            _ => {}
        }
        Ok(())
    }
}
