"""Runs LocalStack without Docker, on loopback only. Start it with `npm run localstack:up`.

Arguments: a file whose removal ends it, and optionally the id of a process that it should not outlive.
"""

import os
import signal
import sys
import threading
import time

# Without these, the mere import of LocalStack probes the network when it runs in a container.
if os.environ.get("OVERRIDE_IN_DOCKER") != "0" or os.environ.get("DOCKER_BRIDGE_IP") != "127.0.0.1":
    sys.exit("start LocalStack with npm run localstack:up, which sets its environment")

import psutil
from twisted.internet import endpoints


class LoopbackEndpoint(endpoints.TCP4ServerEndpoint):
    """LocalStack ignores the host that it is given, and would let anyone on the network run code."""

    def __init__(self, reactor, port, backlog=512, interface=""):
        super().__init__(reactor, port, backlog, interface="127.0.0.1")


def end_when_unwanted(marker, owner):
    """All state is in memory or scratch, so there is nothing to shut down in order."""
    while os.path.exists(marker) and (owner is None or psutil.pid_exists(owner)):
        time.sleep(0.2)
    os.killpg(os.getpid(), signal.SIGKILL)


def refuse_during_outage(flag):
    """A request handler that answers for S3 with 503 while the file `flag` exists."""

    def handler(chain, context, _response):
        if context.service and context.service.service_name == "s3" and os.path.exists(flag):
            chain.respond(503, "<Error><Code>ServiceUnavailable</Code><Message>planted outage</Message></Error>")

    return handler


def main(marker, owner=None):
    endpoints.TCP4ServerEndpoint = LoopbackEndpoint

    from localstack.aws.handlers import serve_custom_service_request_handlers
    from localstack.runtime.main import main as run_localstack
    from localstack.services.lambda_.invocation.runtime_executor import get_runtime_executor
    from localstack.utils.aws import aws_stack

    # Spares a DNS look-up.
    aws_stack.CACHE_S3_HOSTNAME_DNS_STATUS = False
    # A plugin that fails to import is dropped in favour of Docker.
    if get_runtime_executor().__name__ != "NodeProcessExecutor":
        sys.exit("the plugin that runs functions without Docker did not load")
    serve_custom_service_request_handlers.append(refuse_during_outage(os.path.join(os.path.dirname(marker), "s3-outage")))
    threading.Thread(target=end_when_unwanted, args=[marker, owner and int(owner)], daemon=True).start()
    run_localstack()


main(*sys.argv[1:])
