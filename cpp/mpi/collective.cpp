#include "collective.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <stdexcept>

#include "serial/bytes.hpp"

namespace steadyrun::detail {
namespace {

/// For communicators whose error handler returns.
void check(int code) {
  if (code != MPI_SUCCESS) {
    char text[MPI_MAX_ERROR_STRING];
    int length = 0;
    MPI_Error_string(code, text, &length);
    throw std::runtime_error("MPI failed: " + std::string(text, static_cast<std::size_t>(length)));
  }
}

/// Moves bytes on a duplicate of a communicator, out of reach of the caller's pending receives.
class Channel {
 public:
  explicit Channel(MPI_Comm comm) {
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (started == 0 || ended != 0) {
      throw std::runtime_error("comm cannot be used before MPI_Init or after MPI_Finalize");
    }
    if (comm == MPI_COMM_NULL) {
      throw std::invalid_argument("comm must be an intracommunicator, got MPI_COMM_NULL");
    }
    int inter = 0;
    check(MPI_Comm_test_inter(comm, &inter));
    if (inter != 0) {
      throw std::invalid_argument("comm must be an intracommunicator, got an intercommunicator");
    }
    check(MPI_Comm_rank(comm, &rank_));
    check(MPI_Comm_size(comm, &size_));
    check(MPI_Comm_dup(comm, &comm_));
  }
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel() { MPI_Comm_free(&comm_); }

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  void send(std::string bytes, int to) const {
    transfer(bytes, [&](void* data, int count, MPI_Datatype type) {
      return MPI_Send(data, count, type, to, 0, comm_);
    });
  }
  [[nodiscard]] std::string receive(int from) const {
    std::string bytes;
    transfer(bytes, [&](void* data, int count, MPI_Datatype type) {
      return MPI_Recv(data, count, type, from, 0, comm_, MPI_STATUS_IGNORE);
    });
    return bytes;
  }
  void broadcast(std::string& bytes) const {
    transfer(bytes, [&](void* data, int count, MPI_Datatype type) {
      return MPI_Bcast(data, count, type, 0, comm_);
    });
  }

 private:
  /// The length, then the bytes in pieces whose count fits an int.
  template <class Move>
  static void transfer(std::string& bytes, const Move& move) {
    constexpr std::size_t piece = std::size_t{1} << 30U;
    std::uint64_t length = bytes.size();
    check(move(&length, 1, MPI_UINT64_T));
    bytes.resize(static_cast<std::size_t>(length));
    for (std::size_t done = 0; done < bytes.size(); done += piece) {
      check(move(&bytes[done], static_cast<int>(std::min(piece, bytes.size() - done)), MPI_BYTE));
    }
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 0;
};

struct Argument {
  std::string name;
  std::string value;
  std::uint64_t rank;  ///< The first that gave it.
};

struct Message {
  enum class Kind : std::uint8_t { summary, bad_argument, failure };
  Kind kind = Kind::summary;
  std::vector<Argument> arguments;
  std::string body;  ///< The summary, the result or the error's text.
};

std::string pack(const Message& message) {
  ByteWriter out;
  out.integer(static_cast<std::uint64_t>(message.kind));
  out.integer(message.arguments.size());
  for (const Argument& argument : message.arguments) {
    out.text(argument.name);
    out.text(argument.value);
    out.integer(argument.rank);
  }
  return out.bytes() + message.body;
}

Message unpack(std::string bytes) {
  ByteReader in(bytes);
  Message message;
  message.kind = static_cast<Message::Kind>(in.integer());
  for (std::uint64_t left = in.integer(); left > 0; --left) {
    message.arguments.push_back({std::string(in.text()), std::string(in.text()), in.integer()});
  }
  bytes.erase(0, bytes.size() - in.remaining());
  message.body = std::move(bytes);
  return message;
}

/// Runs `work` unless `held` is a failure already, and makes it one if `work` throws.
template <class Work>
void attempt(Message& held, const std::string& prefix, const Work& work) {
  if (held.kind != Message::Kind::summary) {
    return;
  }
  try {
    work();
  } catch (const std::invalid_argument& error) {
    held = {Message::Kind::bad_argument, {}, prefix + error.what()};
  } catch (const std::exception& error) {
    held = {Message::Kind::failure, {}, prefix + error.what()};
  } catch (...) {
    held = {Message::Kind::failure, {}, prefix + "an exception of unknown type"};
  }
}

void agree(std::vector<Argument>& low, const std::vector<Argument>& high) {
  for (const Argument& other : high) {
    const auto own = std::find_if(low.begin(), low.end(),
                                  [&](const Argument& given) { return given.name == other.name; });
    if (own == low.end()) {
      low.push_back(other);
    } else if (own->value != other.value) {
      throw std::invalid_argument(own->name + " must be the same on all ranks, got " + own->value +
                                  " on rank " + std::to_string(own->rank) + " and " + other.value +
                                  " on rank " + std::to_string(other.rank));
    }
  }
}

}  // namespace

std::string reduce_and_share(MPI_Comm comm, const Prepare& prepare, const Merge& merge,
                             const std::function<std::string(std::string_view)>& finish) {
  const Channel channel(comm);
  const int rank = channel.rank();
  Message held;
  attempt(held, "rank " + std::to_string(rank) + ": ", [&] {
    Contribution own = prepare();
    for (const auto& [name, value] : own.arguments) {
      held.arguments.push_back({name, value, static_cast<std::uint64_t>(rank)});
    }
    held.body = std::move(own.summary);
  });

  int step = 1;
  for (; step < channel.size() && rank / step % 2 == 0; step *= 2) {
    if (rank + step >= channel.size()) {
      continue;
    }
    std::string bytes = channel.receive(rank + step);
    attempt(held, "", [&] {
      Message other = unpack(std::move(bytes));
      if (other.kind != Message::Kind::summary) {
        held = std::move(other);
        return;
      }
      agree(held.arguments, other.arguments);
      held.body = merge(std::move(held.body), other.body);
    });
  }

  std::string outcome;
  if (rank == 0) {
    attempt(held, "", [&] { held = {Message::Kind::summary, {}, finish(held.body)}; });
    outcome = pack(held);
  } else {
    channel.send(pack(held), rank - step);
  }
  channel.broadcast(outcome);
  held = unpack(std::move(outcome));
  if (held.kind == Message::Kind::bad_argument) {
    throw std::invalid_argument(held.body);
  }
  if (held.kind == Message::Kind::failure) {
    throw std::runtime_error(held.body);
  }
  return std::move(held.body);
}

std::string gather_and_share(
    MPI_Comm comm, const Prepare& prepare,
    const std::function<std::string(const std::vector<std::string_view>&)>& finish) {
  const auto framed = [&] {
    Contribution own = prepare();
    ByteWriter out;
    out.text(own.summary);
    own.summary = out.bytes();
    return own;
  };
  const auto append = [](std::string low, std::string_view high) {
    low.append(high);
    return low;
  };
  return reduce_and_share(comm, framed, append, [&](std::string_view all) {
    std::vector<std::string_view> summaries;
    for (ByteReader in(all); in.remaining() > 0;) {
      summaries.push_back(in.text());
    }
    return finish(summaries);
  });
}

}  // namespace steadyrun::detail
