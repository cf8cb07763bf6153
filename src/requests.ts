// Questions and answers over any channel that carries plain data.
import { type Failure, fromFailure, toFailure } from "./errors.js";

export interface Asked<Question> {
  id: number;
  question: Question;
}

export interface Answered {
  id: number;
  answer?: unknown;
  failure?: Failure;
}

/** The asking end. */
export class Requests {
  private count = 0;
  private readonly waiting = new Map<number, (answered: Answered) => void>();

  async ask<Answer, Question>(question: Question, send: (asked: Asked<Question>) => void): Promise<Answer> {
    const id = this.count++;
    const { answer, failure } = await new Promise<Answered>((resolve) => {
      this.waiting.set(id, resolve);
      send({ id, question });
    });
    if (failure) throw fromFailure(failure);
    return answer as Answer;
  }

  settle(answered: Answered): void {
    this.waiting.get(answered.id)?.(answered);
    this.waiting.delete(answered.id);
  }
}

/** The answering end. It never rejects. */
export async function answerTo<Question>(
  { id, question }: Asked<Question>,
  work: (question: Question) => unknown,
): Promise<Answered> {
  try {
    return { id, answer: await work(question) };
  } catch (error) {
    return { id, failure: toFailure(error) };
  }
}

/** As `Promise.all`, but a failure is passed on only when all the work has ended. */
export async function allEnded<Value>(work: readonly Promise<Value>[]): Promise<Value[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
