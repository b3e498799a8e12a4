//! A loopback server that plays IBM, its IAM and IonQ, with faults on demand.

pub(crate) mod ibm;
pub(crate) mod ionq;
mod machine;
mod wire;

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::Duration;

use serde_json::Value;

use machine::Outcome;
pub(crate) use machine::chances;
pub(crate) use wire::{Request, Response};

/// A job that a service has accepted, and would charge for.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) id: String,
    pub(crate) request: Value,
    /// Like the real services, the mocks accept a bad circuit and fail it later.
    outcome: Result<Vec<Outcome>, String>,
    /// The polls that it still answers as unfinished.
    pub(crate) polls: usize,
    pub(crate) cancelled: bool,
}

/// What goes wrong with a call.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// This is sent, and the service does nothing.
    Instead(Response),
    /// The service does its work, and this is sent.
    After(Response),
    /// The connection is closed, and the service does nothing.
    Drop,
    /// The service does its work, and only this many bytes of its reply arrive.
    Cut(usize),
    /// The service does its work, and stays silent until the client leaves.
    Hang,
    /// The service does nothing, and stays silent until the client leaves.
    Ignore,
    /// The service stays silent while [`World::stalled`] is set, and then works and answers.
    Stall,
}

/// The state of the services.
#[derive(Default)]
pub(crate) struct World {
    pub(crate) log: Vec<Request>,
    pub(crate) jobs: Vec<Job>,
    /// Each strikes once, at the first call whose method and end of path match.
    faults: Vec<(String, Fault)>,
    /// This strikes the call with this place in the log, whatever it is.
    pub(crate) fault_at: Option<(usize, Fault)>,
    pub(crate) stalled: bool,
    /// The polls for which a new job is unfinished.
    pub(crate) polls: usize,
    /// The number of listings that do not show the jobs yet.
    pub(crate) lag: usize,
    pub(crate) ibm: ibm::Settings,
    pub(crate) ionq: ionq::Settings,
}

impl World {
    fn answer(&mut self, request: &Request) -> Response {
        let (method, path) = request.line.split_once(' ').unwrap();
        match &path.split('/').skip(1).collect::<Vec<_>>()[..] {
            ["identity", "token"] if method == "POST" => ibm::login(self, request),
            ["api", "v1", path @ ..] => ibm::answer(self, method, path, request),
            ["v0.4", path @ ..] => ionq::answer(self, method, path, request),
            _ => Response::new(404, "no such page"),
        }
    }

    fn accept(&mut self, request: Value, outcome: Result<Vec<Outcome>, String>) -> String {
        let id = format!("job-{}", self.jobs.len() + 1);
        self.jobs.push(Job { id: id.clone(), request, outcome, polls: self.polls, cancelled: false });
        id
    }

    fn listed(&mut self) -> &[Job] {
        let hidden = self.lag > 0;
        self.lag -= usize::from(hidden);
        if hidden { &[] } else { &self.jobs }
    }

    /// The number of calls like `POST /jobs` so far.
    pub(crate) fn calls(&self, pattern: &str) -> usize {
        self.log.iter().filter(|request| matches(pattern, request)).count()
    }
}

fn matches(pattern: &str, request: &Request) -> bool {
    let (method, end) = pattern.split_once(' ').unwrap();
    request.line.starts_with(method) && request.line.ends_with(end)
}

type Shared = Arc<(Mutex<World>, Condvar)>;

pub(crate) struct Mock {
    pub(crate) url: String,
    shared: Shared,
}

impl Mock {
    pub(crate) fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock =
            Self { url: format!("http://{}", listener.local_addr().unwrap()), shared: Shared::default() };
        let weak = Arc::downgrade(&mock.shared);
        std::thread::spawn(move || {
            for (stream, shared) in
                listener.incoming().map_while(|stream| Some((stream.ok()?, weak.upgrade()?)))
            {
                std::thread::spawn(move || serve(stream, &shared));
            }
        });
        mock
    }

    pub(crate) fn world(&self) -> MutexGuard<'_, World> {
        self.shared.0.lock().unwrap()
    }

    pub(crate) fn inject(&self, pattern: &str, times: usize, fault: Fault) {
        self.world().faults.extend(vec![(pattern.to_owned(), fault); times]);
    }

    pub(crate) fn heal(&self) {
        let mut world = self.world();
        (world.faults, world.stalled) = (Vec::new(), false);
        self.shared.1.notify_all();
    }

    /// Blocks until the services are in this state.
    pub(crate) fn wait_until(&self, reached: impl Fn(&World) -> bool) {
        let waited =
            self.shared.1.wait_timeout_while(self.world(), Duration::from_secs(120), |world| !reached(world));
        assert!(!waited.unwrap().1.timed_out(), "the program never made the call");
    }
}

impl Drop for Mock {
    /// A last connection finds the state gone, which ends the listener's thread.
    fn drop(&mut self) {
        self.shared = Shared::default();
        let _ = TcpStream::connect(self.url.trim_start_matches("http://"));
    }
}

fn serve(mut stream: TcpStream, (world, changed): &(Mutex<World>, Condvar)) {
    let Some(request) = Request::read(&stream) else { return };
    let mut world = world.lock().unwrap();
    world.log.push(request.clone());
    changed.notify_all();
    let place = world.faults.iter().position(|(pattern, _)| matches(pattern, &request));
    let fault = place.map(|place| world.faults.remove(place).1);
    let calls = world.log.len();
    let fault = fault.or(world.fault_at.take_if(|(place, _)| *place + 1 == calls).map(|(_, fault)| fault));
    if matches!(fault, Some(Fault::Stall)) {
        world = changed.wait_while(world, |world| world.stalled).unwrap();
    }
    let works = !matches!(fault, Some(Fault::Instead(_) | Fault::Drop | Fault::Ignore));
    let answer = if works { world.answer(&request).to_bytes() } else { Vec::new() };
    drop(world);
    changed.notify_all();
    let _ = match fault {
        Some(Fault::Instead(other) | Fault::After(other)) => stream.write_all(&other.to_bytes()),
        Some(Fault::Cut(length)) => stream.write_all(&answer[..length.min(answer.len() - 1)]),
        Some(Fault::Hang | Fault::Ignore) => stream.read_to_end(&mut Vec::new()).map(drop),
        _ => stream.write_all(&answer),
    };
}
