/** The few answers that were used last. Only those that never change belong here. */
export class Recent<T> {
  readonly #answers = new Map<string, T>();

  constructor(private readonly most: number) {}

  async get(key: string, load: () => Promise<T>): Promise<T> {
    const answer = this.#answers.get(key) ?? (await load());
    this.#answers.delete(key);
    this.#answers.set(key, answer);
    for (const oldest of [...this.#answers.keys()].slice(0, -this.most)) this.#answers.delete(oldest);
    return answer;
  }
}
