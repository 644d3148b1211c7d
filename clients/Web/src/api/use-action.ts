import { useContext, useState } from "preact/hooks";
import { asFailure, Code, type Failure } from "./failures";
import { DamageContext } from "./use-remote";

export interface Action {
  isBusy: boolean;
  failure?: Failure;
  run: (work: () => Promise<void>) => void;
}

/** Work that a user asks for once. Unlike a question, it is never repeated unasked. */
export function useAction(): Action {
  const onDamage = useContext(DamageContext);
  const [state, setState] = useState<Omit<Action, "run">>({ isBusy: false });
  async function attempt(work: () => Promise<void>) {
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (thrown) {
      const failure = asFailure(thrown);
      if (failure.code === Code.dataLoss) onDamage(failure.reason);
      setState({ isBusy: false, failure });
    }
  }
  return { ...state, run: (work) => void attempt(work) };
}
