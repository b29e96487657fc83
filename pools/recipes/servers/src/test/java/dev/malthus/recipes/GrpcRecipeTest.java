package dev.malthus.recipes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.recipes.contract.Loopback;
import dev.malthus.recipes.contract.ServerContract;
import io.grpc.CallOptions;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerBuilder;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.TimeUnit;

class GrpcRecipeTest extends ServerContract {
  private static final MethodDescriptor<String, String> HANDLE =
      MethodDescriptor.newBuilder(new Text(), new Text())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName("Endpoint/Handle")
          .build();

  private Server server;
  private ManagedChannel channel;

  GrpcRecipeTest() {
    super(QueuedRequests.SERVED);
  }

  @Override
  protected Started start() throws Exception {
    ServerBuilder<?> builder =
        NettyServerBuilder.forAddress(Loopback.address(0))
            .addService(
                ServerServiceDefinition.builder("Endpoint")
                    .addMethod(HANDLE, ServerCalls.asyncUnaryCall(this::handle))
                    .build());
    // begin grpc
    CrThreadPoolExecutor pool =
        CrThreadPoolExecutor.builder().name("request").maxThreads(200).adaptive().build();
    Server server = builder.executor(pool).build().start();
    // end grpc
    this.server = server;
    channel =
        NettyChannelBuilder.forAddress(
                Loopback.address(server.getPort()), InsecureChannelCredentials.create())
            .build();
    return new Started(server.getPort(), pool);
  }

  private void handle(String request, StreamObserver<String> response) {
    response.onNext(endpoint.handle(request));
    response.onCompleted();
  }

  @Override
  protected void stop() throws Exception {
    CrThreadPoolExecutor pool = pool();
    // begin grpc-stop
    server.shutdown().awaitTermination(30, TimeUnit.SECONDS);
    pool.shutdown();
    // end grpc-stop
    assertTrue(server.isTerminated());
    assertTrue(channel.shutdown().awaitTermination(30, TimeUnit.SECONDS));
  }

  @Override
  protected String call(String request) {
    return ClientCalls.blockingUnaryCall(channel, HANDLE, CallOptions.DEFAULT, request);
  }

  /** Sends strings as they are, so that the test needs no generated code. */
  static final class Text implements MethodDescriptor.Marshaller<String> {
    @Override
    public InputStream stream(String text) {
      return new ByteArrayInputStream(text.getBytes(UTF_8));
    }

    @Override
    public String parse(InputStream bytes) {
      try {
        return new String(bytes.readAllBytes(), UTF_8);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
