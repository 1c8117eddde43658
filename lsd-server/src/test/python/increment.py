"""Adds 1 to a counter without reading it first: python3 increment.py HOST:PORT NAME

It needs the output of `thrift --gen py lsd.thrift` on its path.
"""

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
CONSTANT, READ, OR_ELSE, ADD = 0, 1, 3, 15
ABSENT = b"\x00"


def connect(address):
    host, port = address.rsplit(":", 1)
    transport = TTransport.TFramedTransport(TSocket.TSocket(host, int(port)))
    transport.open()
    server = PartitionService.Client(TBinaryProtocol.TBinaryProtocol(transport))
    return server, server.hello(None, constants.PROTOCOL_VERSION)


def ask(server, number, **request):
    numbered = t.TNumberedRequest(number=number, request=t.TRequest(**request))
    result = server.exchange(t.TCall(client=CLIENT, requests=[numbered]))
    mailbox = result.mailbox
    while not result.replies:
        result = server.exchange(t.TCall(client=CLIENT, waitMillis=1000, mailbox=mailbox))
        if not result.replies and result.mailbox != mailbox:
            return ask(server, number + 1000, **request)
    reply = result.replies[0].reply
    if reply.refused:
        sys.exit(reply.refused.message)
    return reply


def constant(number):
    value = b"\x02" + struct.pack(">q", number)
    return bytes([CONSTANT, len(value)]) + value


def main(address, name):
    key = b"\x01\x20" + name.encode().replace(b"\x00", b"\x00\xff") + b"\x00"
    server, welcome = connect(address)
    home = zlib.crc32(key) % 4096 % len(welcome.addresses)
    if home != welcome.partition:
        server, welcome = connect(welcome.addresses[home])

    code = b"".join([
        bytes([READ, 0]),        # node 0: the first future
        constant(0),             # node 1
        bytes([OR_ELSE, 0, 1]),  # node 2
        constant(1),             # node 3
        bytes([ADD, 2, 3]),      # node 4
    ])
    session = ask(server, 1, openSession=t.TEmpty()).opened
    transaction = t.TTransactionId(startMillis=int(time.time() * 1000), client=CLIENT, number=0)
    commit = t.TCommit(
        context=t.TContext(id=transaction),
        id=t.TCommitId(home=home, session=session, sequence=0),
        footprint=t.TFootprint(
            program=t.TProgram(code=code, futures=[key]),
            writes=[t.TWrite(key=key, value=4)]))
    before = ask(server, 2, commit=commit).committed.futures[0]
    # A copy, as after a lost reply, gets the same outcome and adds nothing.
    assert ask(server, 3, commit=commit).committed.futures[0] == before
    ask(server, 4, acknowledge=t.TAcknowledge(session=session, close=True))
    print(1 if before == ABSENT else struct.unpack(">q", before[1:])[0] + 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
