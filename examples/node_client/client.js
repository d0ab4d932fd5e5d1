// Runs a study on a gateway, knowing nothing of damquake but proto/.
//   npm install && DAMQUAKE_TOKEN=... node client.js 127.0.0.1:50051
import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";

const contracts = loadSync("damquake/v1/gateway_service.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  keepCase: true,
  enums: String,
  longs: Number,
});
const { GatewayService } = grpc.loadPackageDefinition(contracts).damquake.v1;
const gateway = new GatewayService(process.argv[2], grpc.credentials.createInsecure());
const metadata = new grpc.Metadata();
if (process.env.DAMQUAKE_TOKEN) metadata.set("authorization", `Bearer ${process.env.DAMQUAKE_TOKEN}`);
const call = (name, request) => promisify(gateway[name]).call(gateway, request, metadata);

// A field that is left out takes the default of the study file.
const study = {
  title: "Ridge Dam",
  sites: { points: [{ name: "Dam", lon: -122.1, lat: 37.78, vs30: 760 }] },
  sources: [
    {
      fault: {
        name: "Ridge",
        trace: [{ lon: -122.37, lat: 38 }, { lon: -121.81, lat: 37.45 }],
        dip: { number: 90 },
        bottom_km: { number: 12 },
        rake: { number: 180 },
        recurrence: [
          {
            type: { text: "characteristic" },
            b: { number: 0.9 },
            char_mag: { number: 6.9 },
            slip_rate_mm_yr: { numbers: { branches: [{ value: 7, weight: 0.4 }, { value: 9, weight: 0.6 }] } },
          },
        ],
      },
    },
  ],
  ground_motion: [{ gmms: [{ model: "BSSA14" }] }],
  hazard: { imts: { values: ["PGA"] }, truncation: "TRUNCATION_UPPER", truncation_sigmas: 4 },
};

const { job } = await call("SubmitJob", { study, idempotency_key: randomUUID(), report: false });
const job_reference = { job_id: job.id };
for await (const { job_event } of gateway.WatchJob(job_reference, metadata)) {
  const { state, step, failure } = job_event.job;
  console.error(job_event.sequence, state, step, failure);
}
const { study_results } = await call("GetResults", { job_reference });
const [pga] = study_results.hazard.measures;
console.log(JSON.stringify({ levels_g: pga.levels.values, annual_rates: pga.mean.values }));
gateway.close();
