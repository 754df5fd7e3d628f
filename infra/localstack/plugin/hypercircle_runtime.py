"""Runs LocalStack's Lambda functions as child Node processes, in place of Docker containers."""

import json
import logging
import os
import queue
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import psutil
from localstack.services.lambda_.invocation.lambda_models import InvocationResult
from localstack.services.lambda_.invocation.plugins import RuntimeExecutorPlugin
from localstack.services.lambda_.invocation.runtime_executor import RuntimeExecutor

LOG = logging.getLogger("localstack.node_process")
BOOTSTRAP = Path(__file__).with_name("bootstrap.js")
CHECK_SECONDS = 0.1


class Sandbox:
    """One Node process. Events go to its standard input, and replies come back on a pipe, a line of JSON each."""

    def __init__(self, folder, environment):
        self.log = tempfile.TemporaryFile(buffering=0)
        self.replies = queue.Queue()
        reading, writing = os.pipe()
        self.process = subprocess.Popen(
            [os.environ["HYPERCIRCLE_NODE"], BOOTSTRAP, str(writing)],
            cwd=folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=self.log,
            stderr=self.log,
            pass_fds=[writing],
        )
        os.close(writing)
        threading.Thread(target=self._read_replies, args=[reading], daemon=True).start()

    def _read_replies(self, descriptor):
        with open(descriptor, "rb") as pipe:
            for line in pipe:
                if line.endswith(b"\n"):
                    self.replies.put(json.loads(line))
        self.replies.put(None)

    def call(self, request, deadline, megabytes):
        """Returns the reply, or raises ChildProcessError with the type of error that Lambda would give."""
        try:
            self.process.stdin.write(json.dumps(request).encode() + b"\n")
            self.process.stdin.flush()
            while time.time() < deadline:
                try:
                    reply = self.replies.get(timeout=CHECK_SECONDS)
                except queue.Empty:
                    if psutil.Process(self.process.pid).memory_info().rss > megabytes << 20:
                        raise ChildProcessError("Runtime.OutOfMemory") from None
                    continue
                if reply is None:
                    raise ChildProcessError("Runtime.ExitError")
                return reply
        except (BrokenPipeError, psutil.NoSuchProcess):
            raise ChildProcessError("Runtime.ExitError") from None
        raise ChildProcessError("Sandbox.Timedout")

    def take_log(self):
        self.log.seek(0)
        text = self.log.read().decode(errors="replace")
        self.log.seek(0)
        self.log.truncate()
        return text

    def kill(self):
        self.process.kill()
        self.process.wait()


class NodeProcessExecutor(RuntimeExecutor):
    sandbox = None

    def start(self, env_vars):
        self.environment = {name: str(value) for name, value in env_vars.items()}
        self.environment["AWS_EC2_METADATA_DISABLED"] = "true"

    def stop(self):
        if self.sandbox:
            self.sandbox.kill()

    def invoke(self, payload):
        config = self.function_version.config
        if self.sandbox is None or self.sandbox.process.poll() is not None:
            self.sandbox = Sandbox(config.code.get_unzipped_code_location(), self.environment)
            LOG.info("%s runs in process %d", config.handler, self.sandbox.process.pid)
        deadline = time.time() + config.timeout
        try:
            reply = self.sandbox.call({**payload, "deadline": deadline}, deadline, config.memory_size)
        except ChildProcessError as error:
            self.sandbox.kill()
            reply = {"isError": True, "payload": {"errorType": str(error), "errorMessage": str(error)}}
        logs = self.sandbox.take_log()
        if reply["isError"] or '"level":"ERROR"' in logs:
            LOG.warning("%s failed: %s\n%s", config.handler, reply["payload"], logs)
        return InvocationResult(payload["invoke-id"], json.dumps(reply["payload"]).encode(), reply["isError"], logs)

    def get_address(self):
        return "127.0.0.1"

    def get_endpoint_from_executor(self):
        return "127.0.0.1"

    def get_runtime_endpoint(self):
        return ""

    def get_logs(self):
        return self.sandbox.take_log() if self.sandbox else ""

    @classmethod
    def prepare_version(cls, function_version):
        function_version.config.code.prepare_for_execution()

    @classmethod
    def cleanup_version(cls, function_version):
        """LocalStack removes the unpacked code itself."""


class NodeProcessPlugin(RuntimeExecutorPlugin):
    name = "node-process"

    def load(self, *args, **kwargs):
        return NodeProcessExecutor
