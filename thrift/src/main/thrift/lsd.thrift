/*
 * The protocol of an LSD partition: TBinaryProtocol over a framed transport, on TCP or TLS.
 * docs/wire-format.md gives the bytes of keys, values and programs, and maps keys to partitions.
 *
 * The shortest client calls hello, sends openSession, then sends one commit per transaction.
 * A list that is left out is empty.
 *
 * CALLS. A connection carries one call at a time, and a call carries many requests, which run in
 * no promised order. The call returns once each is answered or waits for a lock, and after 10 ms at
 * most. The remaining replies go to the client's mailbox, which every call of that client empties.
 * To wait for them, make a call with no requests and with waitMillis.
 *
 * LOSS. Sending any request again is safe. A mailbox lasts while a connection that used it is open
 * and its replies are collected. If a connection breaks, or TReplies.mailbox changes, replies may
 * be lost: send again every request that has none.
 *
 * EXACTLY ONCE. A commit is named by a session of its home partition and a sequence number. The
 * home stores the outcome, refusals too, and gives it to every copy of the request, also after a
 * restart. So resend a commit under the same id until it is answered, and use a new sequence number
 * only for a new attempt. Acknowledge the outcomes that you have, so that the home can drop them.
 * A session that is not used for an hour is dropped; when memory is short, after a minute, or
 * after 10 seconds if it has no outcome and has not been used since the server started.
 *
 * TICKETS AND LEASES. When a partition keeps something for a transaction (locks, a scanned range, a
 * snapshot), it answers with a ticket, which that transaction's later requests to it must carry. It
 * refuses a ticket that it no longer has as LOCKS_LOST. What a ticket holds lapses after 6 s
 * unless it is renewed: send renew every second, and release when giving up.
 *
 * SEVERAL PARTITIONS. Choose one participant as the home. Prepare the others, then send the home a
 * commit that names their votes. That is the commit point, and the home tells the others. To give
 * up before it, send them finish with vote 0. Keep renewing the transaction at each
 * participant meanwhile: one that hears nothing for 6 s asks the home, which aborts.
 *
 * HISTORY. While the cluster keeps a history, replies carry their partition's clock. Send the
 * greatest that you have seen with each commit, and with each finish that has vote 0. Say so in each
 * prepare. A client that does not may still commit on one partition.
 *
 * FEATURES. Thrift skips a field that it does not know, so a server of an earlier release would
 * commit a transaction without its expiry. Use what is marked with a feature below only on a
 * connection whose TWelcome lists that feature.
 *
 * REPLICATION. A member of a replicated cluster rejects hello. Ask every member with greetMember
 * which partitions it leads, then name the partition to its leader. A member that stops leading
 * closes those connections: find the new leader and send again, as after a restart. A leader that
 * is cut off may only fall silent, so ask the others again while one is.
 */
namespace java io.lsd.thrift.generated
namespace * lsd

/** Changes only when a client of the last version could no longer be served. */
const i32 PROTOCOL_VERSION = 1

/** The largest frame. Until a call on the connection has been accepted, it is FIRST_FRAME_BYTES. */
const i32 FRAME_BYTES = 71303168
const i32 FIRST_FRAME_BYTES = 8192

/**
 * A server with no room for a connection answers its first call with a frame that is cut short:
 * these words, and then the limit. Connect again later. Other servers and monitors then greet with
 * the version negated, which gets them one of the places that are kept for them.
 */
const string NO_ROOM = "no room: "

/** The most requests in one call. */
const i32 CALL_REQUESTS = 4096

/** The most list elements in one call, all lists together. */
const i32 CALL_ELEMENTS = 510000

/** The most bytes of packed commits in one call. */
const i32 CALL_PACKED_BYTES = 1048576

typedef binary Key
typedef binary Value

/** The index of a node in the request's program. */
typedef i32 Node

/** Microseconds since 1970 on the clock of a partition, which runs only while history is kept. */
typedef i64 Time

/** One attempt of a transaction. The first three fields are its age: the older wins a lock. */
struct TTransactionId {
  /** The client's wall clock when the first attempt began. */
  1: i64 startMillis
  /** A random number that tells clients apart. */
  2: i64 client
  /** Counts the client's transactions. */
  3: i64 number
  /** Counts the attempts. A retry changes only this. */
  4: optional i32 attempt = 0
}

struct TContext {
  1: TTransactionId id
  /** The last ticket that this partition gave this attempt. */
  2: optional i64 ticket = 0
  /** Asks an optimistic engine to lock what the request observes. */
  3: optional bool locking = false
}

struct TCommitId {
  /** The partition that decides. */
  1: i32 home = 0
  /** From the home's reply to openSession. */
  2: i64 session
  /** Counts the session's attempts to commit, from 0. */
  3: i64 sequence
}

/** The keys from low up to but without high, compared as unsigned bytes. */
struct TSpan {
  1: binary low
  2: binary high
  3: optional bool descending = false
}

/** Expressions, as a flat list of nodes that refer to earlier ones. */
struct TProgram {
  1: binary code
  /** The keys that the nodes read, all on this partition. */
  2: optional list<Key> futures
}

/** A key that was observed, with the version that the read gave. */
struct TObserved {
  1: Key key
  2: i64 version
}

/** A condition with the answer that the transaction acted on. */
struct TAnswered {
  1: Node condition
  2: bool answer
}

/** A condition without which the transaction must not commit. */
struct TRequirement {
  1: Node condition
  2: string label = ""
  /** Its value comes with the refusal. Feature "detail". */
  3: optional Node detail
}

/** A future part of a key, and the constant parts after it as a key with no group. */
struct THole {
  1: Node part
  2: Key suffix
}

struct TExpire {
  /** How long after the commit. */
  1: i64 millis
  /** Whether millis counts from 1970 instead. */
  2: optional bool absolute = false
  /** What commits with the expiry, as docs/wire-format.md encodes it. */
  3: optional binary action
}

struct TEmpty {}

/** A change other than a new value. */
union TDirective {
  /** Gives the key an expiry. A write of that key must come before it. Feature "expiry". */
  1: TExpire expire
  /** Removes the key's expiry, with the same rule. Feature "expiry". */
  2: TEmpty persist
  /** Deletes this partition's keys in the span. The write's key is 01. Feature "deleteRange". */
  3: TSpan deleteRange
}

struct TWrite {
  /** With holes, only the constant start of the key. */
  1: Key key
  /** A node; "absent" deletes. In a prepare, -1 - i names the i-th value of the decision. */
  2: i32 value
  3: optional list<THole> holes
  /** It happens in place of the write, whose value may be any node. */
  4: optional TDirective directive
}

/** How much of the transaction limits a part of a transaction takes. */
struct TUsage {
  1: i32 keys
  2: i32 bytes
}

/** What a transaction hands one partition. It is validated, checked and written in this order. */
struct TFootprint {
  1: TProgram program
  2: optional list<TObserved> reads
  3: optional list<TAnswered> conditions
  4: optional list<TRequirement> requirements
  /** In program order: of two writes to a key the later wins. */
  5: optional list<TWrite> writes
  /** The sum of the usage in the other participants' votes. */
  6: optional TUsage elsewhere
}

/** A prepared participant. */
struct TVoter {
  1: i32 partition
  2: i64 vote
  /** The nodes whose values it gets with the decision. */
  3: optional list<Node> exports
}

struct TDecision {
  /** The vote that is committed, or 0 to abort. */
  1: i64 vote = 0
  2: optional list<Value> values
  /** For a convoy, its riders' changes, as docs/storage-format.md encodes them. */
  3: optional binary riders
  /** For a commit, its time. To release a participant that only read, the greatest clock seen. */
  4: optional Time time
  /** The home's wall clock, if a commit has a time. */
  5: optional i64 wallMillis
}

struct TGet {
  1: TTransactionId id
  2: Key key
}

struct TReadExpiry {
  1: TContext context
  2: Key key
}

struct TAwait {
  /** Names the wait. It replaces an earlier one of that name. */
  1: TTransactionId id
  2: TProgram program
  3: Node condition
  /** It was accepted before, so a server with no room is to answer BUSY, not LIMIT_EXCEEDED. */
  4: optional bool again = false
}

struct TRead {
  1: TContext context
  2: list<Key> keys
  /** Under classic 2PL, locks exclusively at once. */
  3: optional bool forUpdate = false
}

struct TAsk {
  1: TContext context
  2: TProgram program
  3: Node condition
}

struct TScan {
  1: TContext context
  2: TSpan span
  /** At least 1. */
  3: i32 limit
  /** In a snapshot: the keys that have an expiry, with that as stored. Feature "expiry". */
  4: optional bool expiries = false
}

struct TNarrow {
  1: TContext context
  /** From TScanned. */
  2: i32 rangeNumber
  3: Key lastKey
}

struct TFreeze {
  1: TContext context
  2: TSpan span
}

struct TAcknowledge {
  1: i64 session
  2: optional list<i64> sequences
  /** Ends the session. */
  3: optional bool close = false
}

struct TPrepare {
  1: TContext context
  2: TCommitId id
  3: TFootprint footprint
  /** To add writes whose keys have been resolved since, this participant's earlier vote. */
  4: optional i64 extendsVote = 0
  /** The client passes times on, as HISTORY above says. Without it, history refuses the prepare. */
  5: optional bool relaysTimes
}

struct TCommit {
  1: TContext context
  2: TCommitId id
  3: TFootprint footprint
  /** None for a transaction on one partition. */
  4: optional list<TVoter> participants
  /**
   * The footprint is a whole transaction, with keys on any partitions, for a convoy to commit.
   * Feature "convoys". A server without it refuses the keys of other partitions as INVALID.
   */
  5: optional bool rides = false
  /** The greatest clock in any reply to this client. */
  6: optional Time time
}

struct TFinish {
  1: TCommitId id
  2: TDecision decision
}

/** What a convoy's riders do with a key. */
enum TUse {
  READ = 1
  WRITE = 2
  READ_AND_WRITE = 3
  /** They write future keys that begin with it. */
  PREFIX = 4
}

struct TNeed {
  1: Key key
  2: TUse kind
  /** So many riders need it that it counts as contended. */
  3: bool shared
}

struct TPrepareConvoy {
  1: TCommitId id
  /** That of its oldest rider. */
  2: TTransactionId age
  3: list<TNeed> needs
  /** How long to wait for locks, before voting with those that are free; 500 at most. */
  4: i32 patienceMillis
  /** The end of the home's last convoy, to be carried out first. */
  5: optional TFinish previous
}

struct TInquire {
  1: TCommitId id
  2: i32 participant
}

/** What a server of a cluster without replication tells a peer about itself. */
struct TIntroduction {
  1: i32 partition
  /** The id of each partition's data directory, as docs/storage-format.md gives them. */
  2: list<i64> directories
  /** The ids that an operator has given up. */
  3: optional list<i64> replaced
  /** Of two servers that do not accept each other, the higher is taken to be right. */
  4: i32 standing
  /** The sessions that it can commit in lie between these two. */
  5: i64 firstSession
  6: i64 lastSession
}

struct TMeet {
  /** Left out to ask only, so that the server neither judges nor remembers the caller. */
  1: optional TIntroduction caller
}

enum TStage {
  STARTING = 1
  ON = 2
  STOPPING = 3
  OFF = 4
}

/** Whether and how the history is kept. */
struct THistorySetting {
  /** Counts what operators have asked for. */
  1: i64 generation
  2: TStage stage
  /** Names the cluster, from the first time that history is switched on. */
  3: i64 cluster
  /** Another each time that it is switched on. */
  4: i64 history
  5: i64 keepMillis
  /** For each partition. */
  6: i64 maxBytes
  7: Time beginTime
}

/** A place in a partition's history. Home and piece are 65535 after all pieces of the time. */
struct TPlace {
  1: Time time
  2: i32 home
  3: i32 piece
}

struct TKeep {
  /** One more than any partition has. */
  1: i64 generation
  /** 0 switches it off. */
  2: i64 keepMillis
  3: i64 maxBytes
  /** It must begin again, since a partition lacks the history that is on. */
  4: bool anew
}

struct TSwitch {
  1: THistorySetting setting
  /** Count the votes that are left of those held at the first such request. */
  2: bool drain
}

struct TFollow {
  /** Random. The request replaces a waiting one of the same reader. */
  1: i64 reader
  2: i64 cluster
  3: i64 history
  /** From the last TPieces that had one, or 0. */
  4: i64 start
  5: TPlace after
  /** Changes outside it may be left out. */
  6: TSpan span
  /** 0, or a time seen elsewhere, to which the partition is to move its clock and its bound. */
  7: Time reach
  8: i32 waitMillis
}

struct TCopy {
  1: i64 cluster
  2: i64 history
  3: TSpan span
}

union THistoryRequest {
  /** Asks how it stands: state. */
  1: TEmpty show
  /** Has partition 0 switch the cluster: state, once every partition has. */
  2: TKeep keep
  /** From partition 0, one round of that: state. */
  3: TSwitch switchTo
  /** Waits for the pieces after a place: pieces or gone. */
  4: TFollow follow
  /** Reads the start of a span for a backup, with no lock: copied or gone. */
  5: TCopy copy
}

/** Each names its reply. Any may be refused instead. */
union TRequest {
  /** Observes keys, or reads them from the transaction's snapshot: values. */
  1: TRead readKeys
  /** Observes whether a condition holds: answer. */
  2: TAsk ask
  /** Observes the start of a range, or reads it from the snapshot: scanned. */
  3: TScan scan
  /** Protects a scanned range only up to and with a key: done. */
  4: TNarrow narrow
  /** The first step of a snapshot, which locks its range: frozen. */
  5: TFreeze freeze
  /** The second, once all its partitions are frozen, which pins the view and unlocks: done. */
  6: TContext pin
  /** Extends the leases of these transactions: done. */
  7: list<TTransactionId> renew
  /** Frees what a transaction holds, unless it is prepared: done. */
  8: TTransactionId release
  /** Asks for a session: opened. */
  9: TEmpty openSession
  /** Lets the home drop outcomes: done. */
  10: TAcknowledge acknowledge
  /** Locks, resolves and validates, and keeps the locks until the decision: vote. */
  11: TPrepare prepare
  /** Has the home execute its part and decide: committed. */
  12: TCommit commit
  /** Tells a participant the decision: done. */
  13: TFinish finish
  /** A participant asks the home, which aborts what is undecided: decided. */
  14: TInquire inquire
  /** A client asks the same: committed, or a refusal, which means "no" unless FORGOTTEN or BUSY. */
  15: TCommitId settle
  /** Asks how the partition is doing: status. */
  16: TEmpty status
  /** Between servers, to compare the data directories that they know: introduction. */
  17: TMeet meet
  /** A key's current value, outside any transaction: values. Feature "get". */
  18: TGet getKey
  /**
   * A key's version and, as its value, the time of its expiry in milliseconds since 1970: values.
   * Observe the key as well, and compare the versions. Feature "expiry".
   */
  19: TReadExpiry readExpiry
  /** Waits until a condition holds: answer, which is false at the timeout. Feature "when". */
  20: TAwait waitFor
  /** Ends that wait: done. Feature "when". */
  21: TTransactionId stopWaiting
  /** Has no key expire while the transaction keeps its ticket: frozen. Feature "expiry". */
  22: TContext holdExpiries
  /** A commit in the packed form, which is cheaper to make and to read. Feature "packed". */
  23: binary packedCommit
  /** Between servers, locks what a convoy needs: convoyVote. Feature "convoys". */
  24: TPrepareConvoy prepareConvoy
  /** Switches or reads the history: history. Feature "history". */
  25: THistoryRequest history
  /** A commit that calls one of TCall.procedures, and gets only its result. Feature "procedures". */
  26: binary packedCall
}

/** Up to INVALID, the request had no effect. The first five are conflicts: try a new attempt. */
enum TReason {
  STALE_READ = 1
  CONDITION_CHANGED = 2
  WOUNDED = 3
  LOCKS_LOST = 4
  /** The session is from before a restart and has no such outcome: open a new one. */
  RESTARTED = 5
  /** The message is the requirement's label. */
  REQUIREMENT_FAILED = 6
  EVALUATION_FAILED = 7
  LIMIT_EXCEEDED = 8
  /** It waited for a lock until its timeout. */
  TIMED_OUT = 9
  /** The only refusal that is not final: wait a little and send the same request again. */
  BUSY = 10
  /** Malformed, or sent to the wrong partition. */
  INVALID = 11
  /** The home no longer knows the commit, which may have happened. */
  FORGOTTEN = 12
  /** These three are what a client concludes when it gets no reply. */
  UNREACHABLE = 13
  UNANSWERED = 14
  OUTCOME_UNKNOWN = 15
  /** No convoy has taken the rider, and it had no effect: prepare and commit it as a new attempt. */
  TURNED_AWAY = 16
}

struct TRefused {
  1: TReason reason
  2: string message
  /** The key that was contended, if one was. */
  3: optional Key key
  /** For a commit that failed in a write, the values that its futures had. */
  4: optional list<Value> futures
  /** That of a failed requirement, unless it is absent or cannot be evaluated. */
  5: optional Value detail
  6: optional list<Key> contended
  7: optional Time clock
}

struct TVersioned {
  1: Value value
  /** 0 if the value is absent. An equal version is an equal value; they have no order. */
  2: i64 version
}

struct TValues {
  1: i64 ticket
  /** For the first keys asked for: at least one, and all unless they are large. */
  2: list<TVersioned> values
  /** The keys that the request had to wait for. Their partition makes a good home. */
  3: optional list<Key> contended
  4: optional Time clock
}

struct TAnswer {
  1: i64 ticket
  /** Left out, with nothing locked, if the condition cannot be evaluated. */
  2: optional bool holds
  3: optional Time clock
}

struct TRow {
  1: Key key
  2: Value value
}

struct TScanned {
  1: i64 ticket
  /** The number under which the part of the range that the rows cover is protected. */
  2: i32 rangeNumber
  3: list<TRow> rows
  /** Whether the range may go on after the last row. */
  4: bool more
  5: optional Time clock
}

struct TVote {
  1: i64 vote
  /** The values of the program's futures, in their order. */
  2: optional list<Value> futures
  /** One of its writes failed, so the transaction must not commit. */
  3: bool failed
  4: TUsage usage
  5: optional list<Key> contended
  6: optional Time clock
}

enum TGrantStatus {
  GRANTED = 1
  /** Another transaction was still in the way. */
  LOCKED = 2
  /** Its riders may do better alone: its value is too large, say, or a condition is in the way. */
  UNFIT = 3
  /** Locked for its writers, and granted to its readers. */
  READ_ONLY = 4
}

struct TGrant {
  1: TGrantStatus status
  /** Absent unless it is granted and read. */
  2: Value value
  /** The participant takes the key for contended. */
  3: bool flagged
  /** If it is locked, what a rider is told whose deadline passes meanwhile. */
  4: optional string error
}

struct TConvoyVote {
  1: i64 vote
  /** One for each need. */
  2: list<TGrant> grants
  3: optional Time clock
}

struct TCommitted {
  /** The values that the program's futures had, in their order. */
  1: optional list<Value> futures
  2: optional list<Key> contended
  3: optional Time clock
}

struct TInDoubt {
  1: TCommitId id
  2: i64 ageMillis
}

struct TWait {
  1: TTransactionId waiter
  2: string mode
  3: string subject
  4: TTransactionId blocker
}

struct TConflicts {
  1: Key key
  2: i64 count
}

/** A key that is due, and whose action cannot be evaluated. */
struct TFailedExpiry {
  1: Key key
  2: string reason
}

struct TStatus {
  /** Counters since the start and current levels. More may be added. */
  1: map<string, i64> figures
  2: optional list<TInDoubt> inDoubt
  3: optional list<TWait> waits
  4: optional list<TConflicts> conflicts
  5: optional list<TFailedExpiry> failedExpiries
}

struct THistoryState {
  1: THistorySetting setting
  /** False until every member of a replicated cluster is upgraded. */
  2: bool able
  3: Time clock
  4: i64 wallMillis
  /** The partition has every entry after this. */
  5: Time floor
  6: i64 bytes
  7: i32 undrained
}

struct TPiece {
  1: TPlace place
  /** As docs/storage-format.md encodes it. */
  2: binary content
}

struct TPieces {
  1: list<TPiece> pieces
  /** There are no other pieces up to this place, and there never will be. */
  2: TPlace last
  /** The start of the partition that vouches for that place; 0 if its bound is not there yet. */
  3: i64 start
  4: Time clock
}

struct TCopied {
  1: list<TRow> values
  /** By key, each as it is stored. */
  2: list<TRow> expiries
  /** The key after which the span goes on. Left out at its end. */
  3: optional Key lastKey
  /** The page shows no later commit. */
  4: Time clock
}

union THistoryReply {
  1: THistoryState state
  2: TPieces pieces
  3: TCopied copied
  /** Why the history does not go on from there. */
  4: string gone
}

/** All that a reply depends on is synced to disk. */
union TReply {
  1: TEmpty done
  2: TRefused refused
  3: TValues values
  4: TAnswer answer
  5: TScanned scanned
  /** The ticket. */
  6: i64 frozen
  /** The session. */
  7: i64 opened
  8: TVote vote
  9: TCommitted committed
  10: TDecision decided
  11: TStatus status
  12: TIntroduction introduction
  13: TConvoyVote convoyVote
  14: THistoryReply history
}

struct TNumberedRequest {
  /** Comes back with the reply. Never use one twice under the same TCall.client. */
  1: i64 number
  2: TRequest request
  /** How long it may wait for locks. */
  3: i32 timeoutMillis = 30000
}

struct TNumberedReply {
  1: i64 number
  2: TReply reply
}

struct TCall {
  /** The cluster's token, if it has one. */
  1: optional string token
  /** A random number that names the mailbox. Connections that give the same one share it. */
  2: i64 client
  3: optional list<TNumberedRequest> requests
  /** With no requests, how long to wait for a reply to reach the mailbox; 10 s at most. */
  4: optional i32 waitMillis = 0
  /** The last TReplies.mailbox. If that mailbox is gone, the call does not wait. */
  5: optional i64 mailbox = 0
  /** The templates that its packed calls name. Feature "procedures". */
  6: optional list<binary> procedures
}

struct TReplies {
  /** To requests of this call and of earlier ones, in any order. */
  1: list<TNumberedReply> replies
  /** Tells this mailbox from any that the client had before. Never 0. */
  2: i64 mailbox
}

enum TReplicaState {
  CURRENT = 1
  BEHIND = 2
  /** It is wanted, and does not vote yet. */
  JOINING = 3
  /** It is no longer wanted. */
  LEAVING = 4
}

struct TReplica {
  1: string address
  2: bool up
  /** The committed entries of the Raft log that it lacks. */
  3: i64 lag
  4: TReplicaState state
}

/** A partition as one member knows it. */
struct TGroup {
  /** Whether this member serves it. Of two that say so, the one with the higher term does. */
  1: bool leads
  2: i64 term
  /** Only the leader knows more of them than their addresses. */
  3: list<TReplica> replicas
}

struct TMember {
  /** Names the cluster. Empty until it has formed. */
  1: string cluster
  /** Where others reach this member. */
  2: string address
  /** The version of LSD that it runs. */
  3: string release
  /** Grows with each change of the members or of their replicas. */
  4: i64 rosterVersion
  5: list<string> members
  /** One for each partition. */
  6: list<TGroup> groups
  /** Why this member can do no work, if it cannot. */
  7: optional string trouble
  /** What is wrong with this member although it works, one sentence each. */
  8: optional list<string> warnings
  /** Its --zone, if it has one. */
  9: optional string zone
}

struct TWelcome {
  /** occ, 2pl, occ-lsd or 2pl-lsd. */
  1: string engine
  /** This partition's index among the addresses; -1 if a member serves none on this connection. */
  2: i32 partition
  /** host:port of every partition. A member gives its own address for each. */
  3: list<string> addresses
  /** From a member of a replicated cluster. */
  4: optional TMember member
  /** What it can do beyond the first release. docs/wire-format.md lists them. */
  5: optional list<string> features
  /** From a member: how long a client whose partitions answer should wait before it asks again. */
  6: optional i32 askAgainMillis
}

/** A wrong token or version, or too many requests. Nothing ran, and the connection is closed. */
exception TRejected {
  1: string message
  /** To hello, from a member of a replicated cluster: connect again, and call greetMember. */
  2: optional bool replicated
}

service PartitionService {
  /** The first call on a connection. Check that the answer is the partition you meant to reach. */
  TWelcome hello(1: string token, 2: i32 version = PROTOCOL_VERSION) throws (1: TRejected rejected)

  /**
   * Takes the place of hello at a member of a replicated cluster. If the member leads the partition,
   * the connection serves it from then on. With -1 the call only asks, and may be repeated.
   */
  TWelcome greetMember(1: string token, 2: i32 version = PROTOCOL_VERSION, 3: i32 partition = -1)
      throws (1: TRejected rejected)

  TReplies exchange(1: TCall call) throws (1: TRejected rejected)
}
