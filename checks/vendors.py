"""Checks the service clients against IBM's and IonQ's own packages, offline.

    pip install -r checks/requirements.txt
    python checks/vendors.py target/release/cbqoa-compile

An HTTPS server on loopback validates each request with the vendor's models, runs the circuit in Qiskit, and encodes
the result with the vendor's code. The decoded solutions must equal the shots exactly, and so must the counts in the
journal of `solve --backend`. The Python in docs/hardware.md is run too.
It needs the `openssl` command, and contacts no other host.
"""

import argparse
import json
import os
import re
import ssl
import subprocess
import tempfile
import threading
import warnings
from collections import Counter
from contextlib import chdir
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import Any, TypeAlias
from unittest.mock import Mock, patch

import numpy as np
from ibm_quantum_schemas.common import CompressedTensorModel
from ibm_quantum_schemas.executor import version_2_0 as executor
from ibm_quantum_schemas.sampler import version_0_1 as sampler
from ionq_core import gates, models
from numpy.typing import NDArray
from qiskit import ClassicalRegister, QuantumCircuit, qasm3
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import RuntimeEncoder
from qiskit_ibm_runtime.api.rest.runtime import Runtime
from qiskit_ibm_runtime.api.rest.runtime_session import RuntimeSession
from qiskit_ibm_runtime.fake_provider import FakeKingston

Json: TypeAlias = Any
Shots: TypeAlias = NDArray[np.bool_]  # One row per shot. Column i is bit i.

DOCS = Path(__file__).resolve().parent.parent / "docs"
# Five variables, with the one optimum 11010.
FORMULA = "p wcnf 5 8 100\n5 1 0\n4 2 -1 0\n3 -3 0\n6 3 4 0\n2 -5 -4 0\n1 5 -2 0\n7 -2 -3 0\n2 -5 0\n"
OPTIMUM = "11010"
ANSATZ = "formula.wcnf --start 10011 --prune 0 --t 0.9 --theta 0.3 --beta=2.1 --gamma=0.4 --ancillas 2 --quiet"
SHOTS = 2000
MINIMUM_PRICE = 25.79
SOLVE = "solve formula.wcnf --start 00100 --qubits 3 --rounds 1 --circuits 2 --shots 50 --controls none --yes --quiet"


def require(condition: bool, message: str) -> None:
    if not condition:
        raise AssertionError(message)


def run(circuit: QuantumCircuit, shots: int) -> Shots:
    """Parts that share no gate are simulated one by one, so that a chip full of windows fits."""
    parts = circuit_to_dag(circuit).separable_circuits(remove_idle_qubits=True)
    measured = [dag_to_circuit(part) for part in parts if "measure" in part.count_ops()]
    result = AerSimulator(max_parallel_threads=1).run(measured, shots=shots, memory=True, seed_simulator=1).result()
    outcome = np.zeros((shots, circuit.num_clbits), dtype=bool)
    for place in range(len(measured)):
        outcome |= np.array([[digit == "1" for digit in reversed(shot)] for shot in result.get_memory(place)])
    return outcome


def strings(shots: Shots) -> list[str]:
    return ["".join("1" if bit else "0" for bit in shot) for shot in shots]


def encode_ibm(circuits: list[Shots], encoding: str) -> Json:
    arrays = [BitArray.from_bool_array(shots, order="little") for shots in circuits]
    if encoding == "executor":
        tensors = [{"c": CompressedTensorModel.from_numpy(shots)} for shots in circuits]
        metadata = executor.ItemMetadataModel()
        items = [executor.QuantumProgramResultItemModel(results=tensor, metadata=metadata) for tensor in tensors]
        result = executor.QuantumProgramResultModel(data=items, metadata=executor.MetadataModel(chunk_timing=[]))
        return result.model_dump(mode="json")
    if encoding == "qiskit":
        results = PrimitiveResult([SamplerPubResult(DataBin(c=array)) for array in arrays])
        return json.loads(json.dumps(results, cls=RuntimeEncoder))
    # No package writes the plain form, so only its bit order is Qiskit's.
    registers = [
        {"samples": [hex(int(string, 2)) for string in array.get_bitstrings()], "num_bits": array.num_bits}
        for array in arrays
    ]
    return {"results": [{"data": {"c": register}} for register in registers]}


def encode_ionq(shots: Shots, form: str) -> Json:
    """IonQ's models fix the shapes. The bit orders are those of its documentation."""
    kind, version = form.split(".")[2], form[-2:]
    keys = [key if version == "v2" else str(int(key[::-1], 2)) for key in strings(shots)]
    table = {key: n if kind == "histogram" else n / len(keys) for key, n in Counter(keys).items()}
    body: Json = table if version == "v1" else {kind: {"registers": {"output_all": table}}}
    if kind == "shots":
        body = {"shots": [{"registers": {"output_all": shot.astype(int).tolist()}} for shot in shots]}
    return getattr(models, f"IonqResult{kind.title()}Json{version.upper()}").from_dict(body).to_dict()


def ibm_circuits(body: Json, device: Any) -> list[tuple[QuantumCircuit, int]]:
    params = body["params"]
    client = Mock()
    Runtime(client).program_run(
        body["program_id"],
        body["backend"],
        params,
        session_id=body.get("session_id"),
        job_tags=body["tags"],
        max_execution_time=body["cost"],
    )
    require(json.loads(client.post.call_args.kwargs["data"]) == body, "IBM's client would send another job")
    if body["program_id"] == "executor":
        executor.ParamsModel.model_validate(params)
        program = params["quantum_program"]
        pubs = [(text, program["shots"]) for text in program["circuits"]["data"]]
    else:
        # IBM's REST guide writes "no parameters" as null. The model has only the Python client's empty array.
        require(all(values is None for _, values, _ in params["pubs"]), "a pub has parameters")
        pubs = [(text, shots) for text, _, shots in params["pubs"]]
        empty = json.loads(json.dumps(np.empty(0), cls=RuntimeEncoder))
        sampler.ParamsModel.model_validate({**params, "pubs": [[text, empty, shots] for text, shots in pubs]})
    circuits = [(qasm3.loads(text), shots) for text, shots in pubs]
    for circuit, _ in circuits:
        for gate in circuit.data:
            qubits = tuple(circuit.find_bit(qubit).index for qubit in gate.qubits)
            require(device.target.instruction_supported(gate.name, qubits), f"{gate.name} on {qubits} is not native")
    return circuits


def ibm_batch(path: str, body: bytes) -> Json:
    """Opening and closing must be what IBM's own client sends."""
    client = Mock()
    if path == "/sessions":
        RuntimeSession(client, "").create("ibm_kingston", mode="batch")
    else:
        RuntimeSession(client, "b").close()
    call = (client.post if path == "/sessions" else client.patch).call_args
    require((path, json.loads(body)) == (call.args[0], call.kwargs["json"]), "IBM's client would send another batch")
    return {"id": "b"}


def ionq_estimate() -> Json:
    """A total that leaves the minimum price out."""
    rate = models.RateCardEntry(sku="forte", unit="gates", job_cost_minimum=MINIMUM_PRICE)
    card = models.GetJobEstimateResponseRateCard(rates=[rate], id="card")
    return {"estimated_total_cost": 1.0, "estimated_unit": "usd", "rate_card": card.to_dict()}


def ionq_circuit(body: Json) -> QuantumCircuit:
    """The circuit with all its qubits measured. The model must keep every field, so none is unknown to it."""
    payload = models.CircuitJobCreationPayload.from_dict(body)
    require(payload.to_dict() == body, "IonQ's model changed the request")
    if isinstance(payload.input_, models.QASM3Circuit):
        circuit = qasm3.loads(payload.input_.data).remove_final_measurements(inplace=False)
    else:
        require(isinstance(payload.input_, models.NativeCircuitInput), "the input is not a native circuit")
        circuit = QuantumCircuit(body["input"]["qubits"])
        for gate in body["input"]["circuit"]:
            matrix = getattr(gates, f"{gate['gate']}_matrix")(gate.get("angle", gate.get("phase")))
            circuit.unitary(np.array(matrix), gate.get("targets") or [gate["target"]])
    circuit.add_register(ClassicalRegister(circuit.num_qubits))
    circuit.measure(circuit.qubits, circuit.clbits)
    return circuit


class Services:
    """Both services. A job's id is its place in `jobs`, which has the shots of each of its circuits."""

    def __init__(self) -> None:
        self.device = FakeKingston()
        self.encoding = ""
        self.request: Json = None
        self.jobs: list[list[Shots]] = []
        self.batch_calls = 0

    def ibm(self, path: str, body: bytes) -> Json:
        if path == "/jobs":
            self.jobs.append([run(*circuit) for circuit in ibm_circuits(json.loads(body), self.device)])
            return {"id": str(len(self.jobs) - 1), "backend": "ibm_kingston"}
        if path.startswith("/sessions"):
            reply = ibm_batch(path, body)
            self.batch_calls += 1
            return reply
        if path == Runtime.URL_MAP["cloud_usage"]:
            return {"usage_consumed_seconds": 10, "usage_limit_seconds": 600}
        if path.endswith("/results"):
            return encode_ibm(self.jobs[int(path.split("/")[2])], self.encoding)
        for part, name in [("properties", self.device.props_filename), ("configuration", self.device.conf_filename)]:
            if path.endswith(part):
                return json.loads((Path(self.device.dirname) / name).read_text())
        return {"state": True, "status": "active"} if path.endswith("/status") else {"state": {"status": "Completed"}}

    def ionq(self, path: str, body: bytes) -> Json:
        if path == "/jobs":
            self.request = json.loads(body)
            # qiskit-ionq adds fields of its own, which are not under test.
            ours = {key: self.request[key] for key in ["type", "backend", "input"]} | {"shots": SHOTS}
            request = ours if "metadata" in self.request else self.request
            self.jobs.append([run(ionq_circuit(request), request["shots"])])
            return models.JobCreationResponse(id=str(len(self.jobs) - 1), status="submitted", session_id=None).to_dict()
        if path.endswith("/characterizations"):
            return {"characterizations": []}
        if path.startswith("/backends/"):
            return models.Backend(0, path.split("/")[2], "2026-01-01T00:00:00Z", 29, "available").to_dict()
        if path == "/jobs/estimate":
            return ionq_estimate()
        job = path.split("/")[2]
        (shots,) = self.jobs[int(job)]
        if path != f"/jobs/{job}":
            return encode_ionq(shots, self.encoding)
        results = {
            self.encoding: models.ArtifactDescriptor("a", self.encoding, "application/json").to_dict(),
            "probabilities": {"url": f"/v0.4/jobs/{job}/results/probabilities"},
        }
        stats = {"qubits": shots.shape[1]}
        return {**self.request, "id": job, "status": "completed", "results": results, "stats": stats}

    def answer(self, path: str, body: bytes) -> Json:
        if path == "/identity/token":
            return {"access_token": "token-for-this-check", "expires_in": 3600}
        if path.startswith("/api/v1"):
            return self.ibm(path.removeprefix("/api/v1"), body)
        return self.ionq(path.removeprefix("/v0.4"), body)


def serve(services: Services) -> dict[str, str]:
    """Starts the server, and gives the environment that leads to it."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            try:
                status, reply = 200, services.answer(self.path.split("?")[0], body)
            except (AssertionError, KeyError, TypeError, ValueError) as error:
                status, reply = 400, {"message": repr(error)}
            content = json.dumps(reply).encode()
            self.send_response(status)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        def do_POST(self) -> None:
            self.do_GET()

        def do_PATCH(self) -> None:
            self.do_GET()

        def log_message(self, *_: Any, **__: Any) -> None:
            pass

    certificate = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 1 -subj /CN=check "
        "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE"
    )
    subprocess.run(certificate.split(), check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("cert.pem", "key.pem")
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"https://127.0.0.1:{server.server_port}"
    return {
        "HOME": str(Path.cwd()),
        "REQUESTS_CA_BUNDLE": str(Path("cert.pem").resolve()),
        "CBQOA_IBM_API_URL": f"{url}/api/v1",
        "IAM_URL": url,
        "IONQ_API_URL": f"{url}/v0.4",
        "QISKIT_IBM_TOKEN": "key-for-this-check",
        "QISKIT_IBM_INSTANCE": "crn:v1:bluemix:public:quantum-computing:us-east:a/1:2::",
        "IONQ_API_KEY": "key-for-this-check",
    }


class Check:
    def __init__(self, binary: Path) -> None:
        self.binary = binary
        self.services = Services()
        self.environment = serve(self.services)

    def attempt(self, line: str, **variables: str) -> subprocess.CompletedProcess[str]:
        command = [str(self.binary), *line.split()]
        return subprocess.run(command, env=self.environment | variables, capture_output=True, text=True, check=False)

    def call(self, line: str) -> str:
        done = self.attempt(line)
        require(done.returncode == 0, f"`{line}` failed: {done.stderr}")
        return done.stdout

    def round_trip(self, arguments: str, encoding: str) -> None:
        self.services.encoding = encoding
        Path("job.json").unlink(missing_ok=True)
        decoded = json.loads(self.call(f"submit {arguments} --shots {SHOTS} --job job.json --yes --wait --json"))
        found = {solution["bits"]: solution["count"] for solution in decoded["solutions"]}
        (shots,) = self.services.jobs[-1]
        require(found == Counter(strings(shots[:, : len(OPTIMUM)])), "the counts differ from the shots")
        self.judge(decoded, f"submit {arguments}: {encoding}", 0.04)

    def solve(self, arguments: str, encoding: str) -> None:
        self.services.encoding, first = encoding, len(self.services.jobs)
        self.call(f"{SOLVE} --journal run-{first} {arguments}")
        tables = json.loads(Path(f"run-{first}/round-0001/reply.json").read_text())["counts"]
        circuits = [shots for job in self.services.jobs[first:] for shots in job]
        for table, shots in zip(tables, circuits, strict=True):
            width = len(next(iter(table)))
            require(table == Counter(key[::-1] for key in strings(shots[:, :width])), "the journal has other counts")
        print(f"ok  solve {arguments}: {encoding} ({len(circuits)} circuits, the last of {width} bits)")

    @staticmethod
    def judge(decoded: Json, label: str, tolerance: float) -> None:
        measured, predicted = decoded["measured"]["p_start"], decoded["predicted"]["p_start"]
        require(decoded["solutions"][0]["bits"] == OPTIMUM, f"{label}: the optimum is missing")
        require(abs(measured - predicted) < tolerance, f"{label}: the seed's share is {measured}, not {predicted}")
        print(f"ok  {label} (the seed in {measured:.1%} of shots, predicted {predicted:.1%})")

    def wide_results(self) -> None:
        """No simulator holds 150 bits, so the shots are random."""
        Path("wide.txt").write_text("150 149\n" + "".join(f"{i} {i + 1} {i}\n" for i in range(1, 150)))
        self.call("wide.txt --prune 0 --layers 0 --t 0.1 --theta 0.1 --quiet --report wide.json")
        shots = np.random.default_rng(1).random((21, 150)) < 0.3
        for encoding in ["plain", "qiskit", "executor"]:
            Path("saved.json").write_text(json.dumps(encode_ibm([shots], encoding)))
            solutions = json.loads(self.call("decode wide.json saved.json --json"))["solutions"]
            require(sorted(entry["bits"] for entry in solutions) == sorted(strings(shots)), f"150 bits, {encoding}")
            print(f"ok  decode of 150 bits: {encoding}")

    def documented_lines(self, package: str, tolerance: float) -> None:
        blocks = re.findall(r"```python vendor\n(.*?)```", (DOCS / "hardware.md").read_text(), re.DOTALL)
        (code,) = [block for block in blocks if package in block]
        Path("counts.json").unlink(missing_ok=True)
        with patch.dict(os.environ, self.environment, clear=True):
            exec(code, {})  # noqa: S102
        self.judge(json.loads(self.call("decode run.json counts.json --json")), f"the manual on {package}", tolerance)

    def ibm(self) -> None:
        refused = self.attempt("backends --provider ibm", REQUESTS_CA_BUNDLE="")
        require(refused.returncode == 1 and "SSL_CERT_FILE" in refused.stderr, "an unknown certificate was accepted")
        self.call("backends --backend ibm_kingston --save today.json")
        self.call(f"{ANSATZ} --target today.json --qasm out.qasm --report run.json")
        self.round_trip("run.json out.qasm", "plain")
        self.round_trip("run.json out.qasm --decoupling --twirling", "qiskit")
        self.round_trip("run.json out.qasm --program executor", "executor")
        self.solve("--backend ibm_kingston --twirling measure", "qiskit")
        self.solve("--backend ibm_kingston --program executor", "executor")
        require(self.services.batch_calls == 4, "a batch was not opened, or not closed")
        with patch("qiskit_ibm_runtime.QiskitRuntimeService") as service:
            service.return_value.backend.return_value = self.services.device
            self.documented_lines("qiskit_ibm_runtime", 0.2)  # The fake backend is noisy.

    def ionq(self) -> None:
        self.call(f"{ANSATZ} --target ionq --qasm out.qasm --ionq-json out.json --report run.json")
        for form in ["probabilities.json.v1", "histogram.json.v1", "probabilities.json.v2", "histogram.json.v2"]:
            self.round_trip("run.json out.json --backend qpu.forte-1 --debias", f"ionq.result.{form}")
        self.round_trip("run.json out.qasm --noise forte-1 --noise-seed 7", "ionq.result.shots.json.v2")
        self.round_trip("run.json out.qasm --recompile", "ionq.result.shots.json.v2")
        capped = self.attempt("submit run.json out.json --backend qpu.forte-1 --max-cost 5 --job capped.json --yes")
        require(capped.returncode == 1 and str(MINIMUM_PRICE) in capped.stderr, "the minimum price was not counted")
        self.solve("--backend qpu.forte-1", "ionq.result.probabilities.json.v2")
        self.services.encoding = "ionq.result.probabilities.json.v1"
        # qiskit-ionq prefers a .env file to the variables, and that could name the real service.
        with patch("qiskit_ionq.helpers.dotenv_values", return_value={}):
            self.documented_lines("qiskit_ionq", 0.05)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path, help="the built cbqoa-compile")
    binary = parser.parse_args().binary.resolve()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("formula.wcnf").write_text(FORMULA)
        check = Check(binary)
        check.ibm()
        check.wide_results()
        check.ionq()


if __name__ == "__main__":
    main()
