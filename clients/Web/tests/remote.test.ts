import { act, renderHook } from "@testing-library/preact";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Failure, noAnswer } from "../src/api/failures";
import { askStream } from "../src/api/http";
import { WatchRunResponseSchema } from "../src/api/messages";
import { useRemote } from "../src/api/use-remote";

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

const pass = (milliseconds) => act(() => vi.advanceTimersByTimeAsync(milliseconds));
const slowly = (answer) => new Promise((resolve) => setTimeout(resolve, 100, answer));

test("an answer is never given as that of a later question, and questions that wait collapse", async () => {
  const load = vi.fn(slowly);
  const { result, rerender } = renderHook((key) => useRemote(key, () => load(key)), { initialProps: "a" });

  rerender("b");
  rerender("c");
  await pass(150);
  expect(result.current).toEqual({ last: "a" });
  await pass(100);

  expect(result.current.value).toBe("c");
  expect(load.mock.calls).toEqual([["a"], ["c"]]);
});

test("a question is asked again through an outage, but not after a refusal", async () => {
  const load = vi.fn().mockRejectedValueOnce(noAnswer()).mockRejectedValue(new Failure(3, "no"));
  const { result } = renderHook(() => useRemote("a", load));

  await pass(500);
  expect(result.current.failure.isOutage).toBe(true);
  await pass(10_000);

  expect([result.current.failure.message, load.mock.calls.length]).toEqual(["no", 2]);
});

test.each([
  ['{"code":14,"message":"stopping"}\n', "stopping"],
  ['{"error":{"code":14,"message":"stopping"}}', "stopping"],
  ['{"run":{"runI', "does not answer"],
])("a stream that ends in %s is an outage, and no run", async (ending, message) => {
  vi.stubGlobal("fetch", async () => new Response(`{"run":{"runId":"a"}}\n${ending}`));
  const stream = askStream(WatchRunResponseSchema, "runs/a/updates");

  expect((await stream.next()).value.run.runId).toBe("a");
  await expect(stream.next()).rejects.toMatchObject({ isOutage: true, message: expect.stringContaining(message) });
});
