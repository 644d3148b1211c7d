import { type ComponentChildren, createContext, type JSX } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { asFailure, Code, type Failure } from "../api/failures";
import { ask } from "../api/http";
import { GetCallerResponseSchema, type GetSignInResponse, GetSignInResponseSchema } from "../api/messages";
import { useRemote } from "../api/use-remote";
import { Frame } from "../ui/frame";
import { Waiting } from "../ui/notices";
import { credentials } from "./credentials";
import { Provider } from "./provider";
import { SignIn } from "./sign-in";

export interface User {
  /** Empty on a server that asks for no token. */
  name: string;
  roles: string[];
  maySubmit: boolean;
  mayApprove: boolean;
}

const UserContext = createContext<User>({ name: "", roles: [], maySubmit: false, mayApprove: false });

export const useUser = (): User => useContext(UserContext);

interface Entrance {
  ways: GetSignInResponse;
  /** Why the return from the provider gave no token. */
  problem?: string;
}

async function findEntrance(signal: AbortSignal): Promise<Entrance> {
  const ways = await ask(GetSignInResponseSchema, "sign-in", { signal });
  if (!ways.provider || ways.provider.problem) return { ways };
  credentials.provider = new Provider(ways.provider);
  try {
    await credentials.provider.recoverLostRenewal();
    await credentials.provider.finishSignIn();
    return { ways };
  } catch (thrown) {
    return { ways, problem: `The sign-in did not succeed: ${asFailure(thrown).message}` };
  }
}

async function findUser({ takesPastedToken, provider }: GetSignInResponse, signal: AbortSignal): Promise<User> {
  const { name, roles } = await ask(GetCallerResponseSchema, "caller", { signal });
  const rights = { maySubmit: roles.includes("submitter"), mayApprove: roles.includes("approver") };
  return { name: takesPastedToken || provider ? name : "", roles, ...rights };
}

/** Shows its children to a user whom the server knows, and the way in to anyone else. */
export function Session({ children }: { children: ComponentChildren }): JSX.Element {
  const [attempt, setAttempt] = useState(0);
  const entrance = useRemote("entrance", findEntrance);
  if (!entrance.value)
    return (
      <Frame>
        <Waiting failure={entrance.failure} />
      </Frame>
    );
  return (
    <Gate key={attempt} {...entrance.value} onAttempt={() => setAttempt(attempt + 1)}>
      {children}
    </Gate>
  );
}

interface GateProps extends Entrance {
  onAttempt: () => void;
  children: ComponentChildren;
}

function Gate({ ways, problem, onAttempt, children }: GateProps): JSX.Element {
  const [expiry, setExpiry] = useState<Failure>();
  const user = useRemote("user", (signal) => findUser(ways, signal));
  useEffect(() => {
    credentials.refused = setExpiry;
  }, []);

  const refusal = user.failure?.code === Code.permissionDenied ? user.failure : expiry;
  if (refusal) {
    const hadEntered = user.value !== undefined;
    return (
      <Frame>
        <SignIn {...{ ways, problem, refusal, hadEntered }} onPasted={onAttempt} />
      </Frame>
    );
  }
  if (!user.value)
    return (
      <Frame>
        <Waiting failure={user.failure} />
      </Frame>
    );
  return <UserContext.Provider value={user.value}>{children}</UserContext.Provider>;
}
