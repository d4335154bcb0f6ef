//! Finds a Debian mirror, and downloads packages from it.

use std::cell::{OnceCell, RefCell};
use std::fs::{self, File};
use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ureq::tls::{RootCerts, TlsConfig};

use super::packages::Package;
use crate::failure::{Failure, Outcome, reason_of};
use crate::host::process::Events;

/// A mirror that says nothing for so long is given up.
const SILENCE: Duration = Duration::from_secs(60);

const HOW_TO_NAME_ONE: &str = "Pass `--mirror URL` with a mirror that has Debian 11 (bullseye); \
    debian.org/mirror/list and debian.org/distrib/archive name some";

/// The mirrors to try, in order.
pub struct Mirrors {
    /// apt is asked only when there is something to download.
    list: OnceCell<RefCell<Vec<Mirror>>>,
}

#[derive(Clone, PartialEq)]
struct Mirror {
    /// A URL or a folder, without a slash at its end.
    root: String,
    /// The proxy that apt uses for it. Without one, the environment's counts.
    proxy: Option<String>,
}

impl Mirrors {
    pub fn new(named: Option<&str>) -> Outcome<Self> {
        let Some(named) = named else { return Ok(Self { list: OnceCell::new() }) };
        let mirror = Mirror::at(named).ok_or_else(|| {
            Failure::Trouble(format!(
                "the mirror `{}` is neither a URL that starts with http:// or https://, nor a folder that exists",
                without_password(named)
            ))
        })?;
        Ok(Self { list: RefCell::new(vec![mirror]).into() })
    }

    fn list(&self) -> &RefCell<Vec<Mirror>> {
        self.list.get_or_init(|| RefCell::new(mirrors_of_apt()))
    }

    pub fn require_one(&self) -> Outcome {
        match self.list().borrow().is_empty() {
            true => Err(Failure::Trouble(format!(
                "the Smalltalks come from Debian's packages, and apt knows no Debian mirror on this machine. \
                 {HOW_TO_NAME_ONE}. That works on any Linux"
            ))),
            false => Ok(()),
        }
    }

    /// The verified bytes of `package`, from the first mirror that has them. That one is tried first next time.
    pub fn download(
        &self,
        package: &Package,
        events: &Events,
        on_progress: impl Fn(u64),
    ) -> Outcome<Vec<u8>> {
        let (mut list, mut causes) = (self.list().borrow_mut(), Vec::new());
        for index in 0..list.len() {
            let cause = match list[index].download(package, events, &on_progress)? {
                Ok(archive) if package.is_genuine(&archive) => {
                    list[..=index].rotate_right(1);
                    return Ok(archive);
                }
                Ok(_) => "its SHA-256 checksum is not that of Debian's file".into(),
                Err(cause) => cause,
            };
            causes.push(format!("from {}: {cause}", without_password(&list[index].root)));
        }
        Err(Failure::Trouble(format!(
            "cannot get {} {}. {HOW_TO_NAME_ONE}",
            package.file_name(),
            causes.join("; or ")
        )))
    }
}

impl Mirror {
    fn at(address: &str) -> Option<Self> {
        let root = match address.strip_prefix("file:") {
            Some(path) => percent_encoding::percent_decode_str(path).decode_utf8().ok()?,
            None => address.into(),
        };
        let mirror = Self { root: root.trim_end_matches('/').into(), proxy: None };
        (mirror.scheme().is_some() || fs::metadata(&*root).is_ok_and(|about| about.is_dir()))
            .then_some(mirror)
    }

    fn scheme(&self) -> Option<&str> {
        self.root
            .split_once("://")
            .map(|(scheme, _)| scheme)
            .filter(|scheme| ["http", "https"].contains(scheme))
    }

    /// The bytes, or why there are none. They are read on another thread, so that a signal need not wait for them.
    fn download(
        &self,
        package: &Package,
        events: &Events,
        on_progress: &impl Fn(u64),
    ) -> Outcome<Result<Vec<u8>, String>> {
        let ((sender, pieces), mirror, package) = (mpsc::channel(), self.clone(), *package);
        std::thread::spawn(move || {
            let send_all = || {
                // One byte too many is enough to spoil the checksum.
                let (mut file, mut buffer) =
                    (mirror.open(package.path)?.take(package.size + 1), [0; 1 << 16]);
                while let count @ 1.. = file.read(&mut buffer).map_err(|error| cause_of(error.into()))? {
                    let _ = sender.send(Ok(buffer[..count].to_vec()));
                }
                Ok(())
            };
            send_all().or_else(|cause: String| sender.send(Err(cause)))
        });
        let mut archive = Vec::new();
        loop {
            events.check_for_signal()?;
            match pieces.recv_timeout(Duration::from_millis(50)) {
                Ok(Ok(piece)) => archive.extend(piece),
                Ok(Err(cause)) => return Ok(Err(cause)),
                Err(RecvTimeoutError::Disconnected) => return Ok(Ok(archive)),
                Err(RecvTimeoutError::Timeout) => {}
            }
            on_progress(archive.len() as u64);
        }
    }

    fn open(&self, path: &str) -> Result<Box<dyn Read>, String> {
        if self.scheme().is_none() {
            return Ok(Box::new(
                File::open(format!("{}/{path}", self.root)).map_err(|error| reason_of(&error))?,
            ));
        }
        #[allow(
            deprecated,
            reason = "ring has no post-quantum ciphers, and the files are public and have checksums"
        )]
        let provider = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(provider.into());
        let proxy = self.proxy.as_deref().and_then(|proxy| ureq::Proxy::new(proxy).ok());
        let settings = ureq::config::Config::builder()
            .tls_config(tls.build())
            .proxy(proxy.or_else(ureq::Proxy::try_from_env))
            .timeout_connect(Some(SILENCE))
            .timeout_per_read(Some(SILENCE));
        // Some servers take a plus in a path for a space.
        let url = format!("{}/{}", self.root, path.replace('+', "%2b"));
        Ok(Box::new(
            settings.build().new_agent().get(url).call().map_err(cause_of)?.into_body().into_reader(),
        ))
    }
}

fn cause_of(error: ureq::Error) -> String {
    match error {
        ureq::Error::StatusCode(404) => "the mirror does not have it".into(),
        ureq::Error::Timeout(_) => format!("the mirror has sent nothing for {} s", SILENCE.as_secs()),
        ureq::Error::Io(error) => reason_of(&error),
        other => other.to_string(),
    }
}

/// The sources of apt that hold Debian itself. Their origin is known only after `apt update`, so the address counts too.
fn mirrors_of_apt() -> Vec<Mirror> {
    let sources = |filters: &[&str]| {
        let query = ["indextargets", "--format", "$(REPO_URI)", "Component: main"];
        output_of(Command::new("apt-get").args(query).args(filters))
    };
    let (by_origin, all) = (sources(&["Origin: Debian", "Label: Debian"]), sources(&["--no-release-info"]));
    let by_address = all.lines().filter(|address| {
        let last = address.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        last.starts_with("debian") && !last.contains("security")
    });
    let mut mirrors: Vec<Mirror> = Vec::new();
    for address in by_origin.lines().chain(by_address).flat_map(addresses_behind) {
        mirrors.extend(Mirror::at(&address).filter(|mirror| !mirrors.contains(mirror)));
    }
    mirrors
        .into_iter()
        .map(|mirror| Mirror { proxy: mirror.scheme().and_then(proxy_of_apt), ..mirror })
        .collect()
}

/// A source of apt is an address, or names a file that lists some.
fn addresses_behind(source: &str) -> Vec<String> {
    let Some(list) = source.strip_prefix("mirror+file:") else { return vec![source.into()] };
    let list = fs::read_to_string(list.trim_end_matches('/')).unwrap_or_default();
    list.lines().filter_map(|line| line.split_whitespace().next().map(String::from)).collect()
}

fn proxy_of_apt(scheme: &str) -> Option<String> {
    let key = format!("Acquire::{scheme}::Proxy");
    let assignment = output_of(Command::new("apt-config").args(["shell", "proxy", &key]));
    let proxy = shlex::split(&assignment)?.first()?.strip_prefix("proxy=")?.to_owned();
    proxy.contains("://").then_some(proxy)
}

/// Nothing if the program is missing.
fn output_of(command: &mut Command) -> String {
    let output = command.stdin(Stdio::null()).output();
    output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
}

fn without_password(address: &str) -> String {
    let Some((scheme, rest)) = address.split_once("://") else { return address.into() };
    let host_start = rest.split('/').next().and_then(|authority| authority.rfind('@')).map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host_start..])
}
