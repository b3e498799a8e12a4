//! HTTPS, against a loopback server with a certificate of its own.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::Arc;

use rustls::crypto::aws_lc_rs::default_provider;
use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::Lab;

const BODY: &str = r#"[{"backend": "qpu.sealed", "status": "available", "qubits": 36}]"#;

/// Starts a server that answers everything with [`BODY`], and gives its port and its certificate.
fn serve() -> (u16, String) {
    let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_string()]).unwrap();
    let key = PrivateKeyDer::Pkcs8(identity.signing_key.serialize_der().into());
    let builder = ServerConfig::builder_with_provider(Arc::new(default_provider()));
    let config = builder.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let config = Arc::new(config.with_single_cert(vec![identity.cert.der().clone()], key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            let mut stream = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), socket);
            if BufReader::new(&mut stream).lines().map_while(Result::ok).any(|line| line.is_empty()) {
                let head = format!("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n", BODY.len());
                stream.write_all((head + BODY).as_bytes()).unwrap();
            }
        }
    });
    (port, identity.cert.pem())
}

#[test]
fn a_server_is_believed_only_with_a_known_certificate() {
    let ((port, certificate), mut lab) = (serve(), Lab::empty());
    lab.set("IONQ_API_URL", &format!("https://127.0.0.1:{port}/v0.4"));
    lab.fails("backends --provider ionq", 1, &["certificate"]);
    lab.sandbox.write("authority.pem", certificate);
    lab.set("SSL_CERT_FILE", "authority.pem");
    assert!(lab.ok("backends --provider ionq").stdout.contains("qpu.sealed"));
}
