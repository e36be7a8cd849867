# rails_store.rb SETTINGS: uses Rails' cache store, and prints its counts every second.
require 'active_support'
require 'active_support/cache'
require 'dalli'

$stdout.sync = true
config = Struct.new(:cache_store).new
binding.eval(File.read(ARGV.fetch(0)))
cache = ActiveSupport::Cache.lookup_store(*config.cache_store)

# The store logs the errors that it swallows.
failed = 0
cache.logger = Logger.new($stdout, level: :error, formatter: lambda { |_, time, _, message|
  failed += 1
  "#{time} #{message}\n"
})

# Dalli sends a request again after a closed connection, so the counter shows one that ran twice.
def right_answers?(cache, turn)
  fragments = (0...5).to_h { |i| ["rails:#{turn % 50}:#{i}", turn.to_s * 100] }
  lock = "rails:lock:#{turn}"
  cache.increment('rails:turns') == turn &&
    fragments.all? { |key, value| cache.write(key, value, expires_in: 600) } &&
    cache.read_multi(*fragments.keys) == fragments &&
    cache.write(lock, 'mine', unless_exist: true) &&
    cache.fetch(lock) { 'lost' } == 'mine' &&
    cache.delete(lock) &&
    !cache.exist?(lock)
end

cache.write('rails:turns', 0, raw: true)
requests = wrong = 0
loop do
  20.times do
    requests += 1
    wrong += 1 unless right_answers?(cache, requests)
    sleep 0.03
  end
  puts "counts requests=#{requests} failed=#{failed} wrong=#{wrong}"
end
