import { setTimeout as sleep } from "node:timers/promises";
import {
  DeleteObjectsCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  NoSuchKey,
  PutObjectCommand,
  S3Client,
  type S3ServiceException,
} from "@aws-sdk/client-s3";
import {
  ChangeMessageVisibilityCommand,
  SendMessageBatchCommand,
  SQSClient,
  type SQSClientConfig,
} from "@aws-sdk/client-sqs";
import {
  type MessageQueues,
  type ObjectStore,
  type QueueName,
  RefusedError,
  type Services,
  TransientError,
} from "./services.ts";

/** With an endpoint, the clients talk to LocalStack. */
export type ClientSettings = Pick<SQSClientConfig, "region" | "credentials"> & { readonly endpoint?: string };

export interface StackResources {
  readonly bucket: string;
  readonly queueUrls: Readonly<Record<QueueName, string>>;
}

// The pinned SDK warns on every start under Node 20 that later releases of it will need Node 22.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

/** The SDK's own default is to wait for ever. */
export const PATIENCE = { requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 } };

export function s3Client(settings: ClientSettings): S3Client {
  return new S3Client({ ...settings, ...PATIENCE, forcePathStyle: settings.endpoint !== undefined });
}

/** Null if none is set. */
export const regionOf = ({ config }: { config: { region(): Promise<string> } }) => config.region().catch(() => null);

const statusOf = (error: unknown) => (error as Partial<S3ServiceException> | null)?.$metadata?.httpStatusCode;

/** Of the statuses from 400 on, these pass: a timeout, a conflict between two writes, and throttling. */
const PASSING_STATUSES = [408, 409, 429];
/** SQS, SNS and S3 also report throttling and timeouts with status 400 or 403, and then only their code tells. */
const PASSING_CODES = ["RequestThrottled", "ThrottlingException", "Throttling", "ThrottledException", "RequestTimeout"];

/** An error without a status is the network's. */
function classified(error: unknown): Error {
  const { name, message } = error as Error;
  const status = statusOf(error) ?? 0;
  const isRefusal =
    status >= 300 && status < 500 && !PASSING_STATUSES.includes(status) && !PASSING_CODES.includes(name);
  return new (isRefusal ? RefusedError : TransientError)(`${name}: ${message}`, { cause: error });
}

export const rethrow = (error: unknown) => Promise.reject(classified(error));

function s3Store(s3: S3Client, Bucket: string): ObjectStore {
  return {
    async get(Key) {
      try {
        const { Body, ETag = "" } = await s3.send(new GetObjectCommand({ Bucket, Key }));
        return { body: (await Body?.transformToString()) ?? "", version: ETag };
      } catch (error) {
        if (error instanceof NoSuchKey) return null;
        throw classified(error);
      }
    },
    async put(Key, Body, condition) {
      const check = condition && ("ifAbsent" in condition ? { IfNoneMatch: "*" } : { IfMatch: condition.ifVersion });
      try {
        await s3.send(new PutObjectCommand({ Bucket, Key, Body, ContentType: "application/json", ...check }));
        return true;
      } catch (error) {
        if (statusOf(error) === 412 || error instanceof NoSuchKey) return false;
        throw classified(error);
      }
    },
    async listPage(Prefix, ContinuationToken) {
      const page = await s3.send(new ListObjectsV2Command({ Bucket, Prefix, ContinuationToken })).catch(rethrow);
      return { keys: (page.Contents ?? []).flatMap(({ Key }) => Key ?? []), next: page.NextContinuationToken };
    },
    async remove(keys) {
      const Delete = { Objects: keys.map((Key) => ({ Key })), Quiet: true };
      const { Errors = [] } = await s3.send(new DeleteObjectsCommand({ Bucket, Delete })).catch(rethrow);
      if (Errors.length > 0) throw new TransientError(`${Errors[0].Key} was not deleted: ${Errors[0].Code}`);
    },
  };
}

function sqsQueues(sqs: SQSClient, urls: StackResources["queueUrls"]): MessageQueues {
  return {
    async sendBatch(queue, envelopes) {
      const Entries = envelopes.map(({ body, delaySeconds }, index) => ({
        Id: String(index),
        MessageBody: body,
        DelaySeconds: delaySeconds,
      }));
      const { Failed = [] } = await sqs
        .send(new SendMessageBatchCommand({ QueueUrl: urls[queue], Entries }))
        .catch(rethrow);
      return Failed.map(({ Id }) => envelopes[Number(Id)]);
    },
  };
}

export interface AwsServices extends Services {
  /** Makes a message that is being handled visible again after so many seconds. */
  redeliver(queueName: string, receiptHandle: string, seconds: number): Promise<unknown>;
}

export function awsServices(settings: ClientSettings, { bucket, queueUrls }: StackResources): AwsServices {
  const sqs = new SQSClient({ ...settings, ...PATIENCE, useQueueUrlAsEndpoint: false });
  // All the stack's queues are in one account and region.
  const urlOf = (queueName: string) => new URL(queueName, queueUrls.coordinator).href;
  return {
    store: s3Store(s3Client(settings), bucket),
    queues: sqsQueues(sqs, queueUrls),
    clock: { now: () => Date.now() / 1000, sleep: (seconds) => sleep(seconds * 1000) },
    redeliver: (queueName, ReceiptHandle, VisibilityTimeout) =>
      sqs.send(new ChangeMessageVisibilityCommand({ QueueUrl: urlOf(queueName), ReceiptHandle, VisibilityTimeout })),
  };
}
