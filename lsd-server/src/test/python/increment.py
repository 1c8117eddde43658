"""Adds 1 to a counter without reading it first: python3 increment.py HOST:PORT NAME

It needs the output of `thrift --gen py lsd.thrift` on its path. HOST:PORT is any server or member,
and LSD_TOKEN has the token if there is one. It does not speak TLS.
"""

import itertools
import os
import random
import struct
import sys
import time
import zlib

from thrift.protocol import TBinaryProtocol
from thrift.transport import TSocket, TTransport

from lsd import PartitionService, constants
from lsd import ttypes as t

CLIENT = random.getrandbits(63)
TOKEN = os.environ.get("LSD_TOKEN")
SILENCE_MILLIS, DEADLINE_SECONDS = 5000, 30
CONSTANT, READ, OR_ELSE, ADD = 0, 1, 3, 15
ABSENT = b"\x00"


def dial(address):
    host, port = address.rsplit(":", 1)
    socket = TSocket.TSocket(host.strip("[]"), int(port))
    socket.setTimeout(SILENCE_MILLIS)
    transport = TTransport.TFramedTransport(socket)
    transport.open()
    return PartitionService.Client(TBinaryProtocol.TBinaryProtocol(transport))


def greet(address):
    """The welcome, which tells where the partitions are."""
    try:
        return dial(address).hello(TOKEN, constants.PROTOCOL_VERSION)
    except t.TRejected as rejected:
        if not rejected.replicated:
            sys.exit(rejected.message)
    return dial(address).greetMember(TOKEN, constants.PROTOCOL_VERSION, -1)


def connect(welcome, partition):
    """A connection that serves the partition."""
    if not welcome.member:
        server = dial(welcome.addresses[partition])
        server.hello(TOKEN, constants.PROTOCOL_VERSION)
        return server
    claims = []
    for member in welcome.member.members:
        try:
            server = dial(member)
            answer = server.greetMember(TOKEN, constants.PROTOCOL_VERSION, partition)
        except (TTransport.TTransportException, OSError):
            continue
        if answer.partition == partition:
            claims.append((answer.member.groups[partition].term, server))
    if not claims:
        raise ConnectionError(f"partition {partition} has no leader")
    return max(claims, key=lambda claim: claim[0])[1]


class Partition:
    """Sends a request again, to whoever serves the partition then, until it has a reply."""

    def __init__(self, welcome, index):
        self.welcome, self.index = welcome, index
        self.server = None
        self.numbers = itertools.count(1)

    def ask(self, **request):
        end = time.monotonic() + DEADLINE_SECONDS
        cause = "no reply"
        while time.monotonic() < end:
            try:
                self.server = self.server or connect(self.welcome, self.index)
                reply = self.exchange(t.TRequest(**request), end)
            except (TTransport.TTransportException, OSError) as failure:
                self.server, cause = None, failure
                time.sleep(0.1)
                continue
            if reply and reply.refused and reply.refused.reason == t.TReason.BUSY:
                cause = reply.refused.message
                time.sleep(0.1)
            elif reply and reply.refused:
                sys.exit(reply.refused.message)
            elif reply:
                return reply
        sys.exit(f"gave up, and a commit that was sent may still be applied: {cause}")

    def exchange(self, request, end):
        """None if the server has lost the request, or the time is up."""
        numbered = t.TNumberedRequest(number=next(self.numbers), request=request)
        result = self.server.exchange(t.TCall(client=CLIENT, requests=[numbered]))
        mailbox = result.mailbox
        while True:
            for answer in result.replies or []:
                if answer.number == numbered.number:
                    return answer.reply
            if result.mailbox != mailbox or time.monotonic() > end:
                return None
            result = self.server.exchange(t.TCall(client=CLIENT, waitMillis=1000, mailbox=mailbox))


def constant(number):
    value = b"\x02" + struct.pack(">q", number)
    return bytes([CONSTANT, len(value)]) + value


def main(address, name):
    key = b"\x01\x20" + name.encode().replace(b"\x00", b"\x00\xff") + b"\x00"
    welcome = greet(address)
    home = zlib.crc32(key) % 4096 % len(welcome.addresses)
    partition = Partition(welcome, home)

    code = b"".join([
        bytes([READ, 0]),        # node 0: the first future
        constant(0),             # node 1
        bytes([OR_ELSE, 0, 1]),  # node 2
        constant(1),             # node 3
        bytes([ADD, 2, 3]),      # node 4
    ])
    session = partition.ask(openSession=t.TEmpty()).opened
    transaction = t.TTransactionId(startMillis=int(time.time() * 1000), client=CLIENT, number=0)
    commit = t.TCommit(
        context=t.TContext(id=transaction),
        id=t.TCommitId(home=home, session=session, sequence=0),
        footprint=t.TFootprint(
            program=t.TProgram(code=code, futures=[key]),
            writes=[t.TWrite(key=key, value=4)]))
    before = partition.ask(commit=commit).committed.futures[0]
    # A copy, as after a lost reply, gets the same outcome and adds nothing.
    assert partition.ask(commit=commit).committed.futures[0] == before
    partition.ask(acknowledge=t.TAcknowledge(session=session, close=True))
    print(1 if before == ABSENT else struct.unpack(">q", before[1:])[0] + 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
