// A stand-in for a three-node EventStoreDB cluster, built on the vendor's own service definitions. It checks our
// encoding against their schema. It behaves as their documentation describes, and as a trial of 24.10.4 showed.
// usage: node kurrent-peer.mjs CERT.pem KEY.pem USER-CERT.pem PORT PORT PORT
// With "-" for USER-CERT.pem, users give a password.
// Streams with these words in their name act out a fault: "lost-reply", "election", "low-limit",
// "slow-replica" (an append is readable only after a while) and "hard-delete" (a delete leaves a tombstone).
// A stream's first event whose data begins with "failover" is lost with its leader, unless it is sent again.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const vendor = (name) => require(`@kurrent/kurrentdb-client/generated/kurrentdb/protocols/v1/${name}`);
const grpc = require("@grpc/grpc-js");
const { AppendResp, DeleteResp, ReadResp } = vendor("streams_pb");
const { ClusterInfo, EndPoint, MemberInfo } = vendor("gossip_pb");
const { Empty, UUID } = vendor("shared_pb");

const MAX_APPEND_BYTES = 1024 * 1024;
const AUTHORIZATION = `Basic ${Buffer.from("auditor:p@ss wörd").toString("base64")}`;
const [certificate, key, userCertificate, ...ports] = process.argv.slice(2);
const userRoot = userCertificate === "-" ? null : readFileSync(userCertificate);
const streams = new Map();
const subscribers = new Set();
/** By stream: the first revision that a soft delete has left. */
const starts = new Map();
const tombstones = new Set();
/** By stream: the events that the leader has taken, and that no reader sees yet. */
const unreplicated = new Map();
const REPLICATION_MS = 300;
let leader = ports[1];

const nameOf = (identifier) => Buffer.from(identifier.getStreamName()).toString();

function failure(code, trailers = {}) {
  const metadata = new grpc.Metadata();
  Object.entries(trailers).forEach(([name, value]) => metadata.set(name, String(value)));
  return { code, metadata };
}

function refusal(call, port) {
  const isKnown = userRoot !== null || call.metadata.get("authorization")[0] === AUTHORIZATION;
  if (!isKnown) return failure(grpc.status.UNAUTHENTICATED);
  if (call.metadata.get("requires-leader")[0] === "true" && port !== leader) {
    return failure(grpc.status.NOT_FOUND, { exception: "not-leader", "leader-endpoint-host": "127.0.0.1", "leader-endpoint-port": leader });
  }
  return null;
}

const deleted = (name) =>
  failure(grpc.status.FAILED_PRECONDITION, { exception: "stream-deleted", "stream-name": name });
const idOf = (event) => event?.getId().getString();
const isAbsent = (name) => (streams.get(name) ?? []).length === (starts.get(name) ?? 0);
const success = (last) => new AppendResp().setSuccess(new AppendResp.Success().setCurrentRevision(String(last)));

function conflict(length) {
  const wrong = new AppendResp.WrongExpectedVersion();
  if (length === 0) wrong.setCurrentNoStream(new Empty());
  else wrong.setCurrentRevision(String(length - 1));
  return new AppendResp().setWrongExpectedVersion(wrong);
}

function commit(name, proposed) {
  unreplicated.delete(name);
  streams.set(name, (streams.get(name) ?? []).concat(proposed));
  subscribers.forEach((deliver) => deliver());
  return success(streams.get(name).length - 1);
}

/** Answers an append that comes while another one is not yet replicated. */
function meetUnreplicated(name, proposed, reply) {
  const { events, isDoomed } = unreplicated.get(name);
  if (isDoomed && idOf(events[0]) === idOf(proposed[0])) return reply(null, commit(name, events));
  if (isDoomed) unreplicated.delete(name);
  return reply(null, conflict((streams.get(name) ?? []).length + events.length));
}

function write(options, proposed, reply) {
  const name = nameOf(options.getStreamIdentifier());
  const events = streams.get(name) ?? [];
  if (tombstones.has(name)) return reply(deleted(name));
  if (!options.hasNoStream() && !options.hasRevision()) return reply(failure(grpc.status.INVALID_ARGUMENT));
  if (!proposed.every((event) => event.getMetadataMap().has("type") && event.getMetadataMap().has("content-type"))) {
    return reply(failure(grpc.status.INVALID_ARGUMENT, { exception: "missing-required-metadata-property" }));
  }
  const sizeOf = (event) => event.getData().length + 2 * event.getMetadataMap().get("type").length;
  const limit = name.includes("low-limit") ? 1000 : MAX_APPEND_BYTES;
  if (proposed.reduce((size, event) => size + sizeOf(event), 0) > limit) {
    const trailers = { exception: "maximum-append-size-exceeded", "maximum-append-size": limit };
    return reply(failure(grpc.status.INVALID_ARGUMENT, trailers));
  }

  if (unreplicated.has(name)) return meetUnreplicated(name, proposed, reply);

  // After a soft delete, the numbers go on from where they were.
  const first = isAbsent(name) ? events.length : 0;
  const position = options.hasNoStream() ? first : Number(options.getRevision()) + 1;
  const isRepeat = proposed.every((event, i) => idOf(events[position + i]) === idOf(event));
  if (isRepeat) return reply(null, success(position + proposed.length - 1));
  if (position !== events.length) return reply(null, conflict(events.length));

  const isDoomed = position === 0 && Buffer.from(proposed[0].getData()).toString("latin1", 0, 8) === "failover";
  if (isDoomed || name.includes("slow-replica")) unreplicated.set(name, { events: proposed, isDoomed });
  if (isDoomed) return reply(failure(grpc.status.ABORTED));
  if (unreplicated.has(name)) return setTimeout(() => reply(null, commit(name, proposed)), REPLICATION_MS);

  const committed = commit(name, proposed);
  if (name.includes("election")) leader = ports[(ports.indexOf(leader) + 1) % ports.length];
  return name.includes("lost-reply") ? reply(failure(grpc.status.ABORTED)) : reply(null, committed);
}

function append(port, call, reply) {
  const requests = [];
  call.on("data", (request) => requests.push(request));
  call.on("end", () => {
    const refused = refusal(call, port);
    if (refused) reply(refused);
    else write(requests[0].getOptions(), requests.slice(1).map((request) => request.getProposedMessage()), reply);
  });
}

function read(port, call) {
  const options = call.request.getOptions();
  const isWhole = options.hasUuidOption() && options.hasNoFilter() && options.hasStream();
  const refused = refusal(call, port) ?? (isWhole ? null : failure(grpc.status.INVALID_ARGUMENT));
  if (refused) return call.emit("error", refused);

  const from = options.getStream();
  const name = nameOf(from.getStreamIdentifier());
  if (tombstones.has(name)) return call.emit("error", deleted(name));

  const events = () => streams.get(name) ?? [];
  const start = starts.get(name) ?? 0;
  const send = (revision) => {
    const event = events()[revision];
    const recorded = new ReadResp.ReadEvent.RecordedEvent().setId(event.getId()).setStreamRevision(String(revision)).setData(event.getData());
    recorded.getMetadataMap().set("type", event.getMetadataMap().get("type"));
    call.write(new ReadResp().setEvent(new ReadResp.ReadEvent().setEvent(recorded).setNoPosition(new Empty())));
  };
  let next = from.hasStart() ? 0 : from.hasEnd() ? events().length - 1 : Number(from.getRevision());
  if (options.hasSubscription()) {
    next = Math.max(start, next + (from.hasStart() ? 0 : 1));
    const deliver = () => {
      while (next < events().length) send(next++);
    };
    call.write(new ReadResp().setConfirmation(new ReadResp.SubscriptionConfirmation().setSubscriptionId("peer")));
    deliver();
    call.write(new ReadResp().setCaughtUp(new ReadResp.CaughtUp()));
    subscribers.add(deliver);
    return call.on("cancelled", () => subscribers.delete(deliver));
  }

  const notFound = new ReadResp.StreamNotFound().setStreamIdentifier(from.getStreamIdentifier());
  if (isAbsent(name)) call.write(new ReadResp().setStreamNotFound(notFound));
  const step = options.getReadDirection() === 1 ? -1 : 1;
  const end = step > 0 ? next + Number(options.getCount()) : next - Number(options.getCount());
  for (; next !== end && next >= 0 && next < events().length; next += step) {
    if (next >= start) send(next);
  }
  return call.end();
}

function remove(port, call, reply) {
  const refused = refusal(call, port);
  if (refused) return reply(refused);
  const options = call.request.getOptions();
  const name = nameOf(options.getStreamIdentifier());
  if (Number(options.getRevision()) !== streams.get(name).length - 1) {
    return reply(failure(grpc.status.FAILED_PRECONDITION, { exception: "wrong-expected-version" }));
  }
  starts.set(name, streams.get(name).length);
  if (name.includes("hard-delete")) tombstones.add(name);
  return reply(null, new DeleteResp().setNoPosition(new Empty()));
}

function gossip(_, reply) {
  const { LEADER, FOLLOWER } = MemberInfo.VNodeState;
  const member = (port) => new MemberInfo().setInstanceId(new UUID().setString("0")).setIsAlive(true).setState(port === leader ? LEADER : FOLLOWER)
    .setHttpEndPoint(new EndPoint().setAddress("127.0.0.1").setPort(Number(port)));
  reply(null, new ClusterInfo().setMembersList(ports.map(member)));
}

const own = { cert_chain: readFileSync(certificate), private_key: readFileSync(key) };
const tls = grpc.ServerCredentials.createSsl(userRoot, [own], userRoot !== null);
await Promise.all(ports.map((port) => new Promise((resolve, reject) => {
  const server = new grpc.Server();
  server.addService(vendor("streams_grpc_pb").StreamsService, {
    append: (call, reply) => append(port, call, reply),
    read: (call) => read(port, call),
    delete: (call, reply) => remove(port, call, reply),
  });
  server.addService(vendor("gossip_grpc_pb").GossipService, { read: gossip });
  server.bindAsync(`127.0.0.1:${port}`, tls, (error) => (error ? reject(error) : resolve()));
})));
console.log("ready");
