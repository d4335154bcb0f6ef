//! A Debian mirror on the loopback interface, which serves the packages that `scripts/setup` has copied.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use super::root;

/// What the mirror does wrong with each file whose path holds some text.
#[derive(Clone, Copy)]
pub enum Fault {
    None,
    Missing(&'static str),
    /// One byte is changed.
    Altered(&'static str),
    /// Half of it comes, and then nothing until the client leaves.
    Stalled(&'static str),
}

pub struct Mirror {
    pub url: String,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Mirror {
    pub fn new(fault: Fault) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mirror = Self {
            url: format!("http://{}/debian", listener.local_addr().unwrap()),
            requests: Arc::default(),
        };
        let requests = Arc::clone(&mirror.requests);
        thread::spawn(move || {
            listener.incoming().for_each(|client| drop(serve(client.unwrap(), fault, &requests)))
        });
        mirror
    }

    /// The paths that have been asked for.
    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

fn serve(mut client: TcpStream, fault: Fault, requests: &Mutex<Vec<String>>) -> std::io::Result<()> {
    let head: Vec<String> =
        BufReader::new(&client).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let path = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or("").replace("%2b", "+");
    requests.lock().unwrap().push(path.clone());
    let file = path.strip_prefix("/debian/").and_then(|path| fs::read(root(".tools/mirror").join(path)).ok());
    let Some(mut file) = file.filter(|_| !matches!(fault, Fault::Missing(text) if path.contains(text)))
    else {
        return client.write_all(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n");
    };
    write!(client, "HTTP/1.1 200 OK\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", file.len())?;
    match fault {
        Fault::Altered(text) if path.contains(text) => file[30] ^= 1,
        Fault::Stalled(text) if path.contains(text) => {
            client.write_all(&file[..file.len() / 2])?;
            return client.read(&mut [0]).map(drop);
        }
        _ => {}
    }
    client.write_all(&file)
}
