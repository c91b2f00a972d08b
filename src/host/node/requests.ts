/**
 * What the worker cannot do for itself, because Node offers it only asynchronously or only on the main thread. The
 * worker posts a request and sleeps on a shared word, which the main thread sets when it has posted the reply.
 */
import { type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads';
import { codeOf, fail } from '../system.ts';
import type { Services } from './services.ts';

type Name = Exclude<keyof Services, 'stop'>;

export interface Request {
  readonly kind: 'request';
  readonly name: Name;
  readonly operands: readonly unknown[];
}

type Reply = { readonly value: unknown } | { readonly code: string };

export type Ask = <Service extends Name>(
  name: Service, ...operands: Parameters<Services[Service]>
) => Awaited<ReturnType<Services[Service]>>;

export function newDoorbell(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

export function asker(port: MessagePort, doorbell: Int32Array): Ask {
  return (name, ...operands) => {
    Atomics.store(doorbell, 0, 0);
    port.postMessage({ kind: 'request', name, operands } satisfies Request);
    while (Atomics.load(doorbell, 0) === 0) Atomics.wait(doorbell, 0, 0);
    const reply: Reply = receiveMessageOnPort(port)!.message;
    return 'code' in reply ? fail(reply.code) : (reply.value as never);
  };
}

export async function answer(request: Request, services: Services, worker: Worker, doorbell: Int32Array) {
  let reply: Reply;
  try {
    reply = { value: await Reflect.apply(services[request.name], services, request.operands) };
  } catch (cause) {
    reply = { code: codeOf(cause) ?? 'EIO' };
  }
  worker.postMessage(reply);
  Atomics.store(doorbell, 0, 1);
  Atomics.notify(doorbell, 0);
}
