//! `stc lsp`: the Language Server Protocol, as a thin edge round [`crate::ide`].

mod abilities;
mod buffers;
mod convert;
mod projects;
mod publish;
mod renaming;
mod requests;
mod text;
mod transport;
mod units;
mod uri;
mod view;
mod watch;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use serde_json::{Value, json};

use crate::failure::{Failure, Outcome};
use abilities::APPLY_FIX;
use projects::Projects;
use publish::Published;
use transport::Incoming;

enum Event {
    Client(Incoming),
    Disk(watch::Change),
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
    projects: Projects,
    published: Published,
    /// The requests that have been sent to the client.
    asked: i32,
}

/// Serves on standard input and output until the client says `exit` or goes away.
pub fn serve() -> Outcome {
    let (sender, events) = mpsc::channel();
    let from_client = sender.clone();
    std::thread::spawn(move || {
        transport::read_all(std::io::stdin().lock(), |own| from_client.send(Event::Client(own)).is_ok())
    });
    let projects = Projects::new(move |change| drop(sender.send(Event::Disk(change))));
    let mut server = Server { stage: Stage::New, projects, published: Published::default(), asked: 0 };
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
                Event::Disk(change) => self.projects.notice(&change),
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
            guarded(|| Ok(self.published.news(&mut self.projects))).into_iter().flatten().for_each(send);
        }
    }

    fn reply(&mut self, Request { id, method, params }: Request) {
        let answer = guarded(|| match (self.stage, method.as_str()) {
            (Stage::New, asked::Initialize::METHOD) => {
                self.stage = Stage::Serving;
                self.projects.initialize(&params);
                Ok(self.projects.editor.abilities.offer())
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
            (_, asked::ExecuteCommand::METHOD) => self.execute(&params),
            _ => requests::answer(&mut self.projects, &method, params),
        });
        send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(refusal) => Response::new_err(id, refusal.code as i32, refusal.message),
        });
    }

    /// The one command has the client apply the edit that a quick fix has handed it.
    fn execute(&mut self, params: &Value) -> Answer {
        if params["command"] != APPLY_FIX || !self.projects.editor.abilities.apply_edit {
            return Err(Refusal::new(ErrorCode::InvalidParams, "stc has not offered this command"));
        }
        let edit: lsp_types::WorkspaceEdit = convert::parse(params["arguments"][0].clone())?;
        self.asked += 1;
        send(Request::new(
            self.asked.into(),
            asked::ApplyWorkspaceEdit::METHOD.into(),
            json!({ "edit": edit }),
        ));
        Ok(Value::Null)
    }

    fn note(&mut self, Notification { method, params }: Notification) -> Answer<()> {
        match method.as_str() {
            _ if self.stage != Stage::Serving => {}
            told::DidOpenTextDocument::METHOD => self.projects.open(convert::parse(params)?),
            told::DidChangeTextDocument::METHOD => self.projects.change(convert::parse(params)?),
            told::DidCloseTextDocument::METHOD => self.projects.close(&convert::parse(params)?),
            told::DidChangeWorkspaceFolders::METHOD => self.projects.change_folders(&params["event"]),
            told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => {
                self.projects.doubt_disk()
            }
            _ => {}
        }
        Ok(())
    }
}
